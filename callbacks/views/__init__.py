"""The views beside Restore. Each names its slow `steps`, and makes `content` from their results.

A view shows nothing until its step named "main", if it has one, is done. If that step is
refused, the view may say what to show in `refused`.
"""

from callbacks.views import case, compare, harden, present, uncertainty

VIEWS = {
    "compare": compare,
    "uncertainty": uncertainty,
    "harden": harden,
    "case": case,
    "present": present,
}
