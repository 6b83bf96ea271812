"""A crew's daily shift: it works for `length` hours from `begins`, and again every 24."""

from math import ceil, floor

from gridmend.basics.quantities import Quantity
from gridmend.runtime.compiling import compilable

DAY = 24.0
NUDGE = 1e-9
Shift = tuple[float, float]
"""When it begins, and its length."""
NO_REST = (0.0, DAY)
SHIFT = Quantity("The hours of a shift", 0.5, DAY)


@compilable
def on_shift(hour: float, begins: float, length: float) -> float:
    """This hour, or the start of the next shift if it falls outside one."""
    day = begins + DAY * floor((hour - begins + NUDGE) / DAY)
    return hour if hour - day < length - NUDGE else day + DAY


@compilable
def after_working(hour: float, hours: float, begins: float, length: float) -> float:
    """When so many hours of work are done, if they start no sooner than this."""
    if length >= DAY or hours <= 0:
        return hour + hours
    hour = on_shift(hour, begins, length)
    day = begins + DAY * floor((hour - begins + NUDGE) / DAY)
    nights = max(0, ceil((hour - day + hours - NUDGE) / length) - 1)
    return hour + hours + nights * (DAY - length)


def worked(since: float, until: float, begins: float, length: float) -> float:
    """The hours on shift between two hours."""

    def by(hour: float) -> float:
        days, rest = divmod(hour - begins, DAY)
        return days * length + min(rest, length)

    return until - since if length >= DAY else by(until) - by(since)
