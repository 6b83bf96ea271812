"""The views beside Restore. Each names its slow `steps`, and makes `content` from their results."""

from callbacks.views import compare

VIEWS = {"compare": compare}
