"""In the child process: names what a script sets that the power flow will not follow."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any

from gridmend.basics.errors import counted, listed
from gridmend.formats.opendss import harmless
from gridmend.formats.opendss.commands import ALLOWED, CONTROLS, SETTINGS, Rewriter
from gridmend.formats.opendss.controls import is_enabled
from gridmend.formats.opendss.syntax import is_yes
from gridmend.network.circuit import TARGETS

GENERATION = ("generator", "pvsystem", "storage", "indmach012", "windgen")
IN_SERIES = ("upfc", "gicline", "gictransformer", "vsconverter")
TRIPS_A_RELAY = {"type", "phasecurve", "groundcurve", "phaseinst", "groundinst"}
"""A relay with none of these never acts. A fuse or recloser has curves by default."""


def naming(words: str, names: Iterable[str]) -> list[str]:
    """Return a warning that lists these names, or none if there are none."""
    short = [name[:60] for name in dict.fromkeys(names)]
    return [f"{words}: {listed(short)}."] if short else []


def dropped_from_topology(rewriter: Rewriter) -> Iterator[str]:
    """Warn of what is lost even to a feeder that has no power flow."""
    if generators := _left_out(rewriter, GENERATION):
        count = counted(len(generators), "generator or battery", "generators and batteries")
        yield from naming(f"Left out {count}, so that only the sources supply power", generators)
    yield from naming("Elements that may join buses, left out", _left_out(rewriter, IN_SERIES))
    yield from naming("Commands that were not carried out", rewriter.not_run)
    yield from naming("Unknown properties, left out", rewriter.unknown)
    yield from naming(
        "Took '~' after like= as more of the copy, though the engine would edit the original",
        rewriter.continued_copies,
    )
    yield from naming(
        "Load shapes that should size their loads, but whose npts, values or file could not be read",
        rewriter.unread_shapes,
    )


def dropped_from_circuit(solution: Any, rewriter: Rewriter) -> Iterator[str]:
    """Warn of the classes, properties and options that the circuit does not keep."""
    for kind in sorted(rewriter.left_out - {*harmless.CLASSES, *GENERATION, *IN_SERIES}):
        yield from naming("Elements that the power flow leaves out", _left_out(rewriter, [kind]))
    for key, names in _lost_properties(rewriter, solution.Frequency).items():
        yield from naming(f"Elements whose '{key}' the power flow leaves out", names)
    for name, value in rewriter.options.items():
        is_usual = name in ("frequency", "basefrequency") and _is(value, solution.Frequency)
        if not (is_usual or name in SETTINGS or harmless.is_harmless_option(name, value)):
            yield f"The power flow leaves out 'Set {name[:30]}={value[:30]}'."
    if solution.LoadMult != 1:
        yield (
            f"The model multiplies its loads by {solution.LoadMult:g} (loadmult), which is left "
            "out. To check switching at that load, set the load factor."
        )
    yield from _of_controls(rewriter)


def _left_out(rewriter: Rewriter, kinds: Iterable[str]) -> list[str]:
    return [name for name, _ in _enabled(rewriter, rewriter.left_out.intersection(kinds))]


def _enabled(rewriter: Rewriter, kinds: Iterable[str]) -> Iterator[tuple[str, dict[str, str]]]:
    for kind in sorted(kinds):
        for name, values in rewriter.defined[kind].items():
            if is_enabled(values):
                yield f"{kind}.{name}", values


def _is(text: str, number: float) -> bool:
    try:
        return float(text) == number
    except ValueError:
        return False


def _lost_properties(rewriter: Rewriter, hertz: float) -> dict[str, list[str]]:
    """Return the elements that set each property which matters and is not kept."""
    lost = defaultdict[str, list[str]](list)
    for kind, allowed in ALLOWED.items():
        for name, values in rewriter.defined[kind].items():
            # A disabled branch is a tie, which a plan may close.
            if not is_enabled(values) and kind in ("vsource", "load", *TARGETS):
                continue
            for key, value in values.items():
                if key in ("basefreq", "frequency") and kind not in ("line", "linecode"):
                    is_lost = not _is(value, hertz)
                elif (kind, key) == ("vsource", "bus2"):
                    is_lost = set(value.split(".")[1:]) != {"0"}
                else:
                    is_lost = key not in allowed and key not in harmless.PROPERTIES
                if is_lost and value not in ("", "none"):
                    lost[key].append(f"{kind}.{name}")
    return lost


def _of_controls(rewriter: Rewriter) -> Iterator[str]:
    defined, is_on = rewriter.defined, rewriter.has_controls_on
    if rewriter.is_changed_after_solve or not is_on:
        yield from naming(
            "The script changes the circuit after a Solve, which was not run. The power flow lacks "
            "the taps and steps that these controls would have left",
            (f"{kind}.{name}" for kind, name in rewriter.regulated_in_solve),
        )
    yield from naming(
        "Taken as open, though 'normal', 'lock' or 'controlmode' may leave the switch closed",
        (
            f"{kind}.{name}"
            for kind, name in rewriter.controls.held
            if is_enabled(values := defined[kind][name])
            and (kind != "swtcontrol" or not is_on or is_yes(values.get("lock", "")))
        ),
    )
    yield from naming(
        "Elements whose 'lock' the power flow leaves out",
        (name for name, values in _enabled(rewriter, ["swtcontrol"]) if _is_set_locked(values)),
    )
    if is_on:
        yield from naming(
            "Protection never trips in the power flow, whatever its curves and ratings",
            (
                name
                for name, values in _enabled(rewriter, {*CONTROLS} - {"swtcontrol"})
                if not name.startswith("relay.") or TRIPS_A_RELAY & values.keys()
            ),
        )
        yield from naming(
            "The power flow has no time of day, so these act as at midnight (type=time)",
            (
                name
                for name, values in _enabled(rewriter, ["capcontrol"])
                if values.get("type", "").startswith("t")
            ),
        )


def _is_set_locked(values: dict[str, str]) -> bool:
    """Return whether a switch control was told to move while it was locked."""
    keys = [*values]
    is_locked = is_yes(values.get("lock", ""))
    return is_locked and bool({"action", "state", "normal"} & {*keys[keys.index("lock") :]})
