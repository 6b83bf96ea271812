"""Numbers and times as people read them."""

from math import floor, log10

from gridmend.study.study import Study


def figure(value: float, digits: int = 4) -> str:
    """Thousands separated, with no more decimals than these significant digits need."""
    decimals = max(0, digits - 1 - floor(log10(abs(value)))) if value else 0
    text = f"{value:z,.{min(decimals, 6)}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def hours(value: float) -> str:
    return f"{figure(value, 3)} h"


def percent(share: float) -> str:
    return f"{figure(100 * share, 2 if abs(share) < 0.1 else 3)}%"


def when(study: Study, hour: float, lead: str = "") -> str:
    """'hour 12.5', or 'Mon 18:30' once the storm has a start. `lead` is such as 'at' or 'by'."""
    words = (
        study.clock.words(hour) if study.options.calendar.start_time else f"hour {figure(hour, 3)}"
    )
    return f"{lead} {words}".strip()


def by_when(study: Study, hour: float) -> str:
    """In mid-storm, 'in 5 h' would be read as counting from now."""
    is_a_span = not (study.now or study.options.calendar.start_time)
    return f"in {hours(hour)}" if is_a_span else when(study, hour, "by")


def span_or_time(study: Study, hour: float) -> str:
    """'12.5 h', or 'Mon 18:30'."""
    return when(study, hour) if study.options.calendar.start_time else hours(hour)


def period(study: Study, start: float, end: float) -> str:
    """'hour 2 to 4.5', or 'Mon 08:00 to 10:30'."""
    first, last = when(study, start), when(study, end)
    lead, _, rest = last.rpartition(" ")
    return f"{first} to {rest if first.startswith(lead) else last}"
