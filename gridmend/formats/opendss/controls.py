"""Follows what fuses, reclosers, relays and switch controls do to the elements that they act on."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from gridmend.formats.opendss.syntax import is_yes

Operation = tuple[str, str, str]
"""'open' or 'close', the element with its class, and the terminal with perhaps a phase."""


def target_of(values: dict[str, str]) -> str:
    return values.get("switchedobj") or values.get("monitoredobj", "")


def is_enabled(values: dict[str, str]) -> bool:
    return is_yes(values.get("enabled", "yes"))


def is_regulating(values: dict[str, str]) -> bool:
    """Return whether a regulator's or capacitor's control may move anything."""
    return is_enabled(values) and values.get("maxtapchange") != "0"


def _verb(state: str) -> str:
    return "open" if state.startswith(("o", "t")) else "close"


@dataclass
class Controls:
    held: dict[tuple[str, str], tuple[str, str]] = field(default_factory=dict)
    """The element and terminal that each control means to open, at a solve or a reset."""
    opened: set[str] = field(default_factory=set)
    """By an Open command."""
    undone: list[str] = field(default_factory=list)
    """Those that a device then closed, only since closed is its default."""

    def commanded(self, verb: str, target: str, terminal: str) -> None:
        """An Open or Close command outranks what a control said before it."""
        if verb == "open":
            self.opened.add(target)
        else:
            self.opened.discard(target)
            self.held = {key: end for key, end in self.held.items() if end != (target, terminal)}

    def edited(
        self, kind: str, name: str, values: dict[str, str], keys: list[str]
    ) -> Iterator[Operation]:
        """`values` are in the order in which they were last set, and `keys` were set just now."""
        target = target_of(values)
        terminal = values.get("switchedterm") or values.get("monitoredterm") or "1"
        said = [key for key in values if key in ("state", "action")]
        key = said[-1] if said else "normal"
        states = values.get(key, "").replace(",", " ").split() or ["closed"]
        is_new = key in keys or (key in values and bool({"switchedobj", "like"} & {*keys}))
        if kind == "swtcontrol" and not is_new:
            return
        self.held.pop((kind, name), None)
        is_delayed = key == "normal" or (kind, key) == ("swtcontrol", "action")
        if is_delayed and _verb(states[0]) == "open":
            self.held[kind, name] = (target, terminal)
        elif (kind, key) == ("fuse", "state"):
            for phase, state in enumerate(states, 1):
                yield _verb(state), target, f"{terminal} {phase}"
        else:
            if key not in values and target in self.opened:
                self.undone.append(f"{target} by {kind}.{name}")
            yield _verb(states[0]), target, terminal
