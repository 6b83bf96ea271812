"""The views beside Restore. Each names its slow `steps`, and makes `content` from their results.

A view shows nothing until its step named "main", if it has one, is done.
"""

from callbacks.views import compare, uncertainty

VIEWS = {"compare": compare, "uncertainty": uncertainty}
