"""Turns a plan's hours into clock times, and the times that people write into hours."""

import re
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from functools import cache, lru_cache
from math import inf, isfinite
from zoneinfo import ZoneInfo, available_timezones

from gridmend.basics.errors import InputError, quoted, suggestion

HOUR, DAY = timedelta(hours=1), timedelta(days=1)
DUSK, DAWN = time(20), time(6)
WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
WRITTEN = re.compile(
    r"(?:(?P<weekday>[a-z]{3,9})\.?,?\s*)?"
    r"(?:(?P<first>\d{1,4})(?P<mark>[-/.])(?P<second>\d\d?)(?:(?P=mark)(?P<third>\d{1,4}))?,?\s+"
    r"|(?P<day>\d\d?)[\s-]+(?P<month>[a-z]{3,9})[,\s-]+(?:(?P<year>\d{4}),?\s+)?)?(?:at\s+)?"
    r"(?P<hour>\d\d?)(?:(?::|(?<=\d\d))(?P<minute>[0-5]\d)(?::[0-5]\d)?)?\s*(?:(?P<half>[ap])\.?m\.?)?"
)
MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
EARLY_HOURS, JUST_PAST_HOURS, SOON_HOURS, MINUTE = 36, 6, 48, 1 / 60
MILITARY = re.compile(r"(0\d|1\d|2[0-4])([0-5]\d)(?:h|hrs)?")
JUST_AHEAD_HOURS = 2
LONGEST_STORM = timedelta(days=120)
SERIAL_EPOCH = datetime(1899, 12, 30)
"""Spreadsheets count days from here."""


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

    def hour_or_time(self, hour: float) -> str:
        """Return 'Mon 18:30', or 'hour 12.5' if the storm has no start."""
        return self.words(hour) if self.start else f"hour {round(hour, 3):g}"

    def hour_of(self, given: object, near: float = 0.0, is_past: bool = False) -> float:
        """Return the hour that a number or a time means.

        A time with no date is the first from `near`, or the last by it if it `is_past`.
        """
        hours = self._hours_meant(given, near)
        by_then = [hour for hour in hours if 0 <= hour <= near + MINUTE]
        from_then = [hour for hour in hours if hour >= near - MINUTE]
        if is_past or self._is_a_day_gone_by(given, hours, near):
            return self._checked((by_then[-1:] + from_then + hours)[0], given)
        return self._checked((from_then + hours[-1:])[0], given)

    def present_of(self, given: object, now: float) -> float:
        """Return the hour that is given as the new present.

        One that has only just passed is not tomorrow's.
        """
        hours = self._hours_meant(given, now)
        coming = [hour for hour in hours if hour >= now - MINUTE]
        just_past = [hour for hour in hours if max(0, now - JUST_PAST_HOURS) <= hour < now - MINUTE]
        # In the hour that the clocks repeat, a time that has passed may come again.
        if just_past and not (coming and coming[0] - just_past[-1] < 2):
            return just_past[-1]
        hour = self.hour_of(given, now)
        return max(hour, now) if len(hours) > 1 and hour > now - MINUTE else hour

    def may_be_just_ahead(self, given: object, now: float) -> bool:
        """Whether a time with no day, which has been in this storm, is also about to come again."""
        hours = self._hours_meant(given, now)
        last = max((hour for hour in hours if 0 <= hour <= now + MINUTE), default=now)
        is_near = any(now + MINUTE < hour <= now + JUST_AHEAD_HOURS for hour in hours)
        return is_near and now - last > JUST_AHEAD_HOURS and not _names_a_day(given)

    def can_mean(self, given: object, hour: float) -> bool:
        """Whether a time, which may lack its day, could be this hour."""
        return any(abs(own - hour) < MINUTE / 2 for own in self._hours_meant(given, hour))

    def failure_of(self, given: object, now: float, was: float | None = None) -> float:
        """Return the hour at which a line failed, which is below 0 if that was before the start.

        `was` is the hour that the line has already, which stands if the time can mean that.
        """
        if was is not None and self.can_mean(given, was):
            return was
        hours = self._hours_meant(given, now)
        past = [hour for hour in hours if hour <= now + MINUTE]
        # Until the clock has been set, a sheet may be from any time, so the nearest is likeliest.
        return past[-1] if now and past and past[-1] >= -EARLY_HOURS else min(hours, key=abs)

    def arrival_of(
        self, given: object, now: float = 0.0, was: float | None = None, today: float = 0.0
    ) -> float:
        """Return the hour at which a crew comes. One that is there a little before the start has hour 0.

        `was` is the hour that the crew has already, which stands if the time can mean that. `today`
        is the real present, for a roster that is to hold from an earlier `now`.
        """
        hours = self._hours_meant(given, now if was is None else was)
        if was is not None and len(hours) > 1:
            early = (hour for hour in hours if hour >= -EARLY_HOURS * _names_a_day(given))
            if any(abs(max(0.0, hour) - was) < MINUTE for hour in early):
                return was
            hours = self._hours_meant(given, now)
        early_ones = [hour for hour in hours if -EARLY_HOURS <= hour < 0]
        later = min((hour for hour in hours if hour >= now), default=inf)
        today = max(now, today)
        is_dated = _number(given) is None and (len(hours) == 1 or _names_a_day(given))
        if early_ones and is_dated and today - early_ones[-1] < later - today:
            return 0.0
        return self.hour_of(given, now)

    def serial_date(self, given: object) -> datetime | None:
        """Return the time meant by a spreadsheet's count of days, if that is near this storm."""
        if not self.start or (days := _number(given)) is None:
            return None
        start = (self.start.replace(tzinfo=None) - SERIAL_EPOCH) / DAY
        if abs(days - start) > LONGEST_STORM.days:
            return None
        return SERIAL_EPOCH + timedelta(minutes=round(days * 24 * 60))

    def _is_a_day_gone_by(self, given: object, hours: list[float], near: float) -> bool:
        """Whether a weekday has come since the storm began, and is not about to come again."""
        has_come = any(0 <= hour < near - MINUTE for hour in hours)
        is_soon = any(near - MINUTE <= hour <= near + SOON_HOURS for hour in hours)
        return _names_a_day(given) and has_come and not is_soon

    def _hours_meant(self, given: object, near: float) -> list[float]:
        """Return in order each hour within a week of `near` that this could mean."""
        digits = given.strip().casefold() if isinstance(given, str) else ""
        # No storm lasts for a thousand hours, and nobody writes hour 700 as 0700.
        if MILITARY.fullmatch(digits) and (self.start or digits.startswith("0")):
            given = f"{digits[:2]}:{digits[2:4]}"
        given = self.serial_date(given) or given
        if (number := _number(given)) is not None:
            return [number]
        if not self.start:
            raise InputError(
                f"{quoted(given)} is not a number of hours. For clock times, set when the storm began."
            )
        if isinstance(given, datetime):
            return [self.hour_at(given)]
        text = f"{given:%H:%M}" if isinstance(given, time) else " ".join(str(given).split())
        when = _in_iso_form(text)
        times = [when] if when else self._readings(text, self.time_at(near).date())
        if not times:
            raise InputError(
                f"{quoted(text)} is neither an hour nor a time such as 18:30, Tue 18:30 or "
                "2026-09-15 18:30."
            )
        twins = (one.replace(fold=1) for one in times if not one.tzinfo)
        # In the hour that the clocks skip, the second reading is the earlier, and means nothing.
        repeats = (one for one in twins if self.hour_at(one) > self.hour_at(one.replace(fold=0)))
        return sorted(map(self.hour_at, [*times, *repeats]))

    def _checked(self, hour: float, given: object) -> float:
        if hour < 0 and _number(given) is None:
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
            pairs, year = {(1 + MONTHS.index(found["month"][:3]), int(found["day"]))}, found["year"]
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


def _names_a_day(given: object) -> bool:
    """Whether a time is written with a weekday or a month's name."""
    return isinstance(given, str) and bool(
        re.search(r"[a-z]{3}", re.sub(r":.*|hrs", "", given.casefold()))
    )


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
