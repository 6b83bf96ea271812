"""The one error that bad input raises, and the wording that its messages share."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from difflib import get_close_matches
from heapq import nlargest

MOST_PROBLEMS_SHOWN = 50
MOST_NAMES_TO_SUGGEST_FROM = 30_000
MOST_SUGGESTIONS = 5
LONGEST_NAME_TO_SUGGEST_FOR = 60
SHORTLIST = 30


class InputError(ValueError):
    """Input that Gridmend cannot use. `problems` holds one sentence for each cause."""

    def __init__(self, *problems: str) -> None:
        super().__init__(*problems)
        self.problems: tuple[str, ...] = problems

    def shown(self) -> list[str]:
        """The problems, cut to a length that a person will read."""
        hidden = len(self.problems) - MOST_PROBLEMS_SHOWN
        rest = [f"... and {hidden:,} more."] if hidden > 0 else []
        return [*self.problems[:MOST_PROBLEMS_SHOWN], *rest]

    def __str__(self) -> str:
        return "\n".join(self.shown())


@contextmanager
def within(place: str) -> Iterator[None]:
    """Name the file or line at fault before each problem that is raised inside."""
    try:
        yield
    except InputError as error:
        raise InputError(*(f"{place}: {problem}" for problem in error.problems)) from None


def refuse(problems: Iterable[str]) -> None:
    """Raise all the problems at once, if there are any."""
    if found := tuple(problems):
        raise InputError(*found)


def quoted(value: object, most: int = 60) -> str:
    """A user's value as it appears in a message."""
    # A line break or a colour code in a cell must not act on the terminal.
    text = "".join(
        sign if sign.isprintable() else repr(sign)[1:-1] for sign in str(value)[: most + 1]
    )
    return f"'{text}'" if len(text) <= most else f"'{text[:most]}...'"


def listed(names: Sequence[str], most: int = 8) -> str:
    """The first few names, and how many were left off."""
    rest = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(names[:most]) + rest


def counted(count: int, noun: str, plural: str = "") -> str:
    """'1 line', '2 lines'."""
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def suggestion(name: str, known: Sequence[str]) -> str:
    """A closing question that offers the nearest known name, or nothing."""
    if len(known) > MOST_NAMES_TO_SUGGEST_FROM or len(name) > LONGEST_NAME_TO_SUGGEST_FOR:
        return ""
    # A full comparison is slow, so only the names that share most pairs of letters get one.
    pairs = {name[at : at + 2] for at in range(len(name))}
    shortlist = nlargest(
        SHORTLIST,
        (other for other in known if len(other) <= 2 * len(name)),
        key=lambda other: sum(map(other.__contains__, pairs)) / (1 + len(name) + len(other)),
    )
    close = get_close_matches(name, shortlist, n=1, cutoff=0.75)
    return f" Did you mean {quoted(close[0])}?" if close else ""


def unknown_names(names: Iterable[str], known: Sequence[str]) -> Iterator[tuple[str, str]]:
    """Each name that is not known, with a suggestion for only the first few, as each is a search."""
    present = set(known)
    unknown = dict.fromkeys(name for name in names if name not in present)
    for count, name in enumerate(unknown):
        yield name, suggestion(name, known) if count < MOST_SUGGESTIONS else ""
