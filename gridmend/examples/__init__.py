"""The built-in feeders, kept as ordinary line and bus tables with a circuit. NOTICE.md gives their origin."""

from dataclasses import dataclass
from pathlib import Path

FOLDER = Path(__file__).parent


@dataclass(frozen=True)
class Example:
    title: str
    crews: int


EXAMPLES = {
    "ieee13": Example("IEEE 13", crews=2),
    "ieee34": Example("IEEE 34", crews=2),
    "ieee123": Example("IEEE 123", crews=3),
    "ieee9500": Example("IEEE 9500", crews=10),
}
TUTORIAL = FOLDER / "millbrook"
"""The tables of an invented town, which docs/tutorial.md starts from."""
INVENTED = "The feeder is a published IEEE test feeder. Its storm and critical loads are invented."
