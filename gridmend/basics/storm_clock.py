"""Turns a plan's hours into clock times, and the times that people write into hours."""

import re
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from functools import cache, lru_cache
from math import isfinite
from zoneinfo import ZoneInfo, available_timezones

from gridmend.basics.errors import InputError, quoted, suggestion

HOUR, DAY = timedelta(hours=1), timedelta(days=1)
DUSK, DAWN = time(20), time(6)
WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
WRITTEN = re.compile(
    r"(?:(?P<weekday>[a-z]{3,9})\.?,?\s*)?"
    r"(?:(?P<first>\d{1,4})(?P<mark>[-/.])(?P<second>\d\d?)(?:(?P=mark)(?P<third>\d{1,4}))?,?\s+"
    r"|(?P<day>\d\d?)\s+(?P<month>[a-z]{3,9}),?\s+)?(?:at\s+)?"
    r"(?P<hour>\d\d?)(?::(?P<minute>[0-5]\d)(?::[0-5]\d)?)?\s*(?:(?P<half>[ap])\.?m\.?)?"
)
MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
EARLY_HOURS = 36
MILITARY = re.compile(r"(0\d|1\d|2[0-4])([0-5]\d)(?:h|hrs)?")
LONGEST_STORM = timedelta(days=120)


@cache
def _zones() -> dict[str, str]:
    return {name.casefold(): name for name in sorted(available_timezones())}


@lru_cache(maxsize=64)
def zone_named(name: str) -> ZoneInfo:
    if not (known := _zones().get(name.strip().replace(" ", "_").casefold())):
        hint = suggestion(name, [*_zones().values()]) or " One is named like America/Chicago."
        raise InputError(f"There is no time zone {quoted(name)}.{hint}")
    return ZoneInfo(known)


@dataclass(frozen=True)
class StormClock:
    start: datetime | None
    """Of hour 0. With a time zone, hours are those that pass, whatever the clocks do."""

    @staticmethod
    @lru_cache(maxsize=16)
    def of(start_time: str, time_zone: str = "") -> "StormClock":
        start = datetime.fromisoformat(start_time) if start_time else None
        if start and time_zone:
            zone = zone_named(time_zone)
            start = start.astimezone(zone) if start.tzinfo else start.replace(tzinfo=zone)
        return StormClock(start)

    def time_at(self, hour: float) -> datetime:
        """To the minute."""
        assert self.start
        try:
            later = timedelta(minutes=round(60 * hour))
            if not self.start.tzinfo:
                return self.start + later
            return (self.start.astimezone(UTC) + later).astimezone(self.start.tzinfo)
        except OverflowError:
            raise InputError("The plan runs past the year 9999. Clear the start time.") from None

    def words(self, hour: float) -> str:
        """'Mon 18:30', with the date once a weekday could mean two days."""
        assert self.start
        when = self.time_at(hour)
        day = WEEKDAYS[when.weekday()][:3].title()
        if (when.date() - self.start.date()).days >= 7:
            day += f" {when.day} {MONTHS[when.month - 1].title()}"
        is_twice = when.replace(fold=0).utcoffset() != when.replace(fold=1).utcoffset()
        return f"{day} {when:%H:%M %Z}" if is_twice else f"{day} {when:%H:%M}"

    def hour_at(self, when: datetime) -> float:
        assert self.start
        if not self.start.tzinfo:
            return (when.replace(tzinfo=None) - self.start) / HOUR
        when = when if when.tzinfo else when.replace(tzinfo=self.start.tzinfo)
        return (when.astimezone(UTC) - self.start.astimezone(UTC)) / HOUR

    def nights(self, horizon: float) -> list[tuple[float, float]]:
        assert self.start
        days = (self.start.date() + DAY * count for count in range(-1, int(horizon / 24) + 2))
        spans = (
            (
                self.hour_at(datetime.combine(day, DUSK)),
                self.hour_at(datetime.combine(day + DAY, DAWN)),
            )
            for day in days
        )
        return [
            (max(0, dusk), min(horizon, dawn))
            for dusk, dawn in spans
            if dawn > 0 and dusk < horizon
        ]

    def hour_of(self, given: object, near: float = 0.0, is_past: bool = False) -> float:
        """A number is an hour already. A time with no date is the first from `near`, or the last by it."""
        if (number := _number(given)) is not None:
            return number
        if not self.start:
            raise InputError(
                f"{quoted(given)} is not a number of hours. For clock times, set when the storm began."
            )
        if isinstance(given, datetime):
            return self._checked(self.hour_at(given), given)
        text = f"{given:%H:%M}" if isinstance(given, time) else " ".join(str(given).split())
        if when := _in_iso_form(text):
            return self._checked(self.hour_at(when), text)
        hours = sorted(map(self.hour_at, self._readings(text, self.time_at(near).date())))
        if not hours:
            raise InputError(
                f"{quoted(text)} is neither an hour nor a time such as 18:30, Tue 18:30 or "
                "2026-09-15 18:30."
            )
        by_then = [hour for hour in hours if 0 <= hour <= near + 1e-2]
        from_then = [hour for hour in hours if hour >= near - 1e-2]
        likeliest = by_then[-1:] + from_then[:1] if is_past else from_then[:1] + hours[-1:]
        return self._checked((likeliest or hours)[0], text)

    def arrival_of(self, given: object, near: float = 0.0) -> float:
        """Crews who are there a little before the start are there at hour 0."""
        is_dated = isinstance(given, datetime) or bool(
            re.search(r"[a-z]{3}|\d[-/.]\d+[-/.]", str(given).casefold())
        )
        if self.start and is_dated and not near:
            earlier = StormClock(self.time_at(-EARLY_HOURS))
            return max(0.0, earlier.hour_of(given) - EARLY_HOURS)
        return self.hour_of(given, near)

    def _checked(self, hour: float, given: object) -> float:
        if hour < 0:
            raise InputError(f"{quoted(given)} is before the storm's start, {self.words(0)}.")
        return hour

    def _readings(self, text: str, today: date) -> list[datetime]:
        if not (found := WRITTEN.fullmatch(text.casefold())):
            return self._readings_with_zone(text, today)
        hour, half = int(found["hour"]), found["half"]
        if not (found["minute"] or half) or hour > (12 if half else 24):
            return []
        hour = hour % 12 + 12 * (half == "p") if half else hour
        days = self._dates(found, text) or [today + DAY * count for count in range(-7, 8)]
        if name := found["weekday"]:
            days = [day for day in days if WEEKDAYS[day.weekday()].startswith(name)]
        since_midnight = timedelta(hours=hour, minutes=int(found["minute"] or 0))
        return [datetime.combine(day, time()) + since_midnight for day in days]

    def _readings_with_zone(self, text: str, today: date) -> list[datetime]:
        """`words` adds the zone's letters in the hour that the clocks repeat."""
        plain, _, letters = text.rpartition(" ")
        if ":" not in plain:
            return []
        twins = [
            when.replace(tzinfo=self.time_at(0).tzinfo, fold=fold)
            for when in self._readings(plain, today)
            for fold in (0, 1)
        ]
        return [when for when in twins if when.tzname() == letters.upper()]

    def _dates(self, found: re.Match[str], text: str) -> list[date]:
        """Of day and month in either order, the one that falls in this storm."""
        assert self.start
        if found["month"] and found["month"][:3] in MONTHS:
            pairs, year = {(1 + MONTHS.index(found["month"][:3]), int(found["day"]))}, None
        elif found["first"] and len(found["first"]) == 4:
            pairs, year = {(int(found["second"]), int(found["third"] or 0))}, found["first"]
        elif found["first"]:
            one, other = int(found["first"]), int(found["second"])
            pairs, year = {(one, other), (other, one)}, found["third"]
        elif found["month"]:
            pairs, year = set(), None
        else:
            return []
        first, days = self.start.date(), []
        for day in (first + DAY * count for count in range(LONGEST_STORM.days)):
            if (day.month, day.day) in pairs and (not year or int(year) % 100 == day.year % 100):
                days.append(day)
        if not days:
            raise InputError(f"{quoted(text)} is not in a storm that began on {first}.")
        if len(days) > 1 and days[1] - days[0] < 21 * DAY:
            raise InputError(f"{quoted(text)} could be {days[0]} or {days[1]}. Write it so.")
        return days[:1]


def as_time_of_day(given: object) -> object:
    """700, '0700' and '7' as '07:00', for where only a time of day makes sense."""
    text = f"{given:g}" if isinstance(given, float) else str(given).strip()
    found = MILITARY.fullmatch(text.zfill(4) if len(text) > 2 else f"{text:0>2}00")
    return f"{found[1]}:{found[2]}" if found else given


def _number(given: object) -> float | None:
    try:
        number = float(given.strip().removesuffix("h") if isinstance(given, str) else given)  # type: ignore[arg-type]
    except (TypeError, ValueError, OverflowError):
        return None
    return number if isfinite(number) else None


def _in_iso_form(text: str) -> datetime | None:
    try:
        return datetime.fromisoformat(text) if ":" in text else None
    except ValueError:
        return None
