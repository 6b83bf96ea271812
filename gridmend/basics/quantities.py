"""The range of each number that a user can give, checked in the same words everywhere."""

from dataclasses import dataclass
from math import nan

from gridmend.basics.errors import InputError, quoted


@dataclass(frozen=True)
class Quantity:
    name: str
    lowest: float
    highest: float
    whole: bool = False
    smallest_nonzero: float = 0.0
    """Keeps ratios, such as weight per hour, from overflowing."""

    def check(self, value: object) -> float:
        """The value as a float. Text that spells a number is taken, as web forms send text."""
        try:
            number = nan if isinstance(value, bool) else float(value)  # type: ignore[arg-type]
        except (TypeError, ValueError, OverflowError):
            number = nan
        if number != number:
            raise InputError(f"{self.name} must be a number, not {quoted(value)}.")
        if self.whole and not number.is_integer():
            rule = "a whole number"
        elif number < self.lowest:
            rule = f"{self.lowest:,.15g} or more"
        elif number > self.highest:
            rule = f"at most {self.highest:,.15g}"
        elif 0 < number < self.smallest_nonzero:
            rule = f"0, or at least {self.smallest_nonzero:g}"
        else:
            return number + 0.0
        raise InputError(f"{self.name} must be {rule}, not {number:.15g}.")


REPAIR_HOURS = Quantity("Repair hours", 0, 1e6, smallest_nonzero=1e-9)
CREWS = Quantity("The number of crews", 1, 1_000_000, whole=True)
WEIGHT = Quantity("The weight", 0, 1e15)
KW = Quantity("The load in kW", 0, 1e12)
CUSTOMERS = Quantity("The number of customers", 0, 1e12)
PRIORITY = Quantity("The priority factor", 0, 1e9)
LENGTH = Quantity("The length", 0, 1e9)
COORDINATE = Quantity("A coordinate", -1e12, 1e12)
LONGITUDE = Quantity("The longitude", -180, 180)
LATITUDE = Quantity("The latitude", -90, 90)
COST = Quantity("The cost", 0, 1e15, smallest_nonzero=1e-9)
HOURS_SAVED = Quantity("The hours saved", 0, 1e6)
EFFORT = Quantity("The effort", 0.01, 86_400)
TIME_LIMIT = Quantity("The time limit in seconds", 0.01, 86_400)
SPREAD = Quantity("The spread (cv)", 0, 10)
CHANCE = Quantity("The chance of damage", 0, 1)
TREES = Quantity("Tree exposure", 0, 100)
SCALE = Quantity("The map's scale in km per unit", 1e-9, 1e6)
SEED = Quantity("The seed", 0, 2**32 - 1, whole=True)
PERCENT_DAMAGED = Quantity("The percentage of lines damaged", 0, 100)
AMPS = Quantity("The rating in amps", 0, 1e6, smallest_nonzero=1e-3)
KV = Quantity("The voltage in kV", 0, 2000, smallest_nonzero=1e-3)
KW_PER_CUSTOMER = Quantity("The kW for each customer", 0.01, 1e6)
TICKET_METRES = Quantity("The distance from a ticket to its line, in metres", 0, 1e5)
LEAST_GAIN = Quantity("The least gain in percent", 0, 100)
