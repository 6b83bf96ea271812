"""Rewrites a script so that the engine sees only allowed classes and properties, safely spelled."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from urllib.parse import quote

from gridmend.basics.errors import InputError, quoted
from gridmend.formats.opendss.cables import CODES
from gridmend.formats.opendss.controls import Controls, is_enabled, is_regulating
from gridmend.formats.opendss.shapes import SHAPE_KEYS, Shape
from gridmend.formats.opendss.syntax import Parameter, is_yes, parameters
from gridmend.network.circuit import PROPERTIES, TARGETS

_ELEMENT = "phases enabled like"
_WINDINGS = "phases windings wdg kv kvs kva kvas like"
TOPOLOGY = {
    kind: set(names.split())
    for kind, names in {
        "vsource": f"bus1 basekv {_ELEMENT}",
        "line": f"bus1 bus2 length units switch linecode {_ELEMENT}",
        "linecode": "nphases units like",
        "transformer": f"bus buses xfmrcode enabled {_WINDINGS}",
        "autotrans": f"bus buses enabled {_WINDINGS}",
        "xfmrcode": _WINDINGS,
        "reactor": f"bus1 bus2 {_ELEMENT}",
        "capacitor": f"bus1 bus2 {_ELEMENT}",
        "load": "bus1 kv kw kvar kva pf xfkva allocationfactor kwh kwhdays cfactor numcust "
        + _ELEMENT,
    }.items()
}
_SEQUENCES = "r1 x1 r0 x0 c1 c0 b1 b0 rmatrix xmatrix cmatrix rg xg rho basefreq normamps emergamps"
_IMPEDANCES = (
    "conn conns tap taps %r %rs xht xscarray %loadloss %noloadloss %imag normhkva emerghkva maxtap "
    "mintap numtaps ppm_antifloat"
)
_TRANSFORMER = f"rneut xneut xhl xlt x12 x13 x23 {_IMPEDANCES}"
_WIRE = "rdc rac runits gmrac gmrunits radius radunits diam capradius normamps emergamps like"
_CABLE = f"epsr inslayer diains diacable {_WIRE}"
_CONDUCTORS = "spacing wires cncables tscables"
_ELECTRICAL = {
    "vsource": "pu angle frequency mvasc3 mvasc1 x1r1 x0r0 isc3 isc1 r1 x1 r0 x0 z1 z0 puz1 puz0 "
    "basemva z2 puz2 sequence model puzideal",
    "line": f"geometry earthmodel {_CONDUCTORS} {_SEQUENCES}",
    "linecode": f"kron neutral {_SEQUENCES}",
    "linegeometry": "nconds nphases cond wire cncable tscable x h units reduce normamps emergamps "
    f"like {_CONDUCTORS}",
    "linespacing": "nconds nphases x h units like",
    "wiredata": _WIRE,
    "cndata": f"k diastrand gmrstrand rstrand {_CABLE}",
    "tsdata": f"diashield tapelayer tapelap {_CABLE}",
    "transformer": f"leadlag {_TRANSFORMER}",
    "autotrans": f"xhx xxt leadlag {_IMPEDANCES}",
    "xfmrcode": _TRANSFORMER,
    "reactor": "kvar kv conn r x z z1 z0 rmatrix xmatrix lmh parallel rp normamps emergamps",
    "capacitor": "kvar kv conn cuf numsteps states r xl harm",
    "load": "conn model vminpu vmaxpu vlowpu cvrwatts cvrvars zipv rneut xneut",
    "regcontrol": f"transformer bus tapnum enabled like {' '.join(PROPERTIES['regcontrol'])}",
    "capcontrol": f"element capacitor enabled like {' '.join(PROPERTIES['capcontrol'])}",
}
ALLOWED = {
    kind: TOPOLOGY.get(kind, set()) | set(names.split()) for kind, names in _ELECTRICAL.items()
}
"""With what a power flow needs. None of these names a file or a program."""
CONTROLS = ("fuse", "recloser", "relay", "swtcontrol")
"""Their properties are noted here and kept from the engine, where they would need a solve."""
FOLLOWED = (*CONTROLS, "loadshape")
"""Load shapes are kept from it too, since they name files. It gets only the sizes that they give."""
SIZES = {"kw", "kva", "xfkva", "kwh"}
NAMES = {"bus", "bus1", "bus2", "like", "linecode", "xfmrcode", "geometry", "spacing", "wire"}
NAMES |= {"cncable", "tscable", "transformer", "element", "capacitor"}
SETTINGS = ("allocationfactors", "cfactors", "loadmult", "earthmodel", "defaultbasefrequency")
ON_ELEMENTS = ("new", "edit", "batchedit", "select", "enable", "disable", "open", "close")
BEFORE_CIRCUIT = (
    "linecode",
    "xfmrcode",
    "linegeometry",
    "linespacing",
    "wiredata",
    "cndata",
    "tsdata",
)
BULK_EDITS_EACH, SPARE_BULK_EDITS = 20, 20_000
"""How often commands on a whole class may visit each element, and how many visits more."""


@lru_cache(maxsize=4096)
def spelled(text: str) -> str:
    """With every quote, space, '=' and non-ASCII letter escaped, so that it stays one value."""
    return quote(text.lower(), safe="+*^-|") if text != "/" else text


def _set_last(values: dict[str, str], key: str, value: str) -> None:
    values.pop(key, None)
    values[key] = value


class Rewriter:
    def __init__(
        self,
        properties: Mapping[str, Sequence[str]],
        allowed: Mapping[str, set[str]] = ALLOWED,
        tables: Mapping[str, list[str]] = {},
    ) -> None:
        """`properties` lists each class's property names in the engine's order, and those of 'set'."""
        self.properties, self.allowed = properties, allowed
        self.defined: dict[str, dict[str, dict[str, str]]] = defaultdict(dict)
        """The last value of every property in the order of setting, by class and element."""
        self.controls = Controls()
        self.shapes: dict[str, Shape] = {}
        self.shaped: set[str] = set()
        """The loads whose size a load shape gave."""
        self.unread_shapes: list[str] = []
        self.continued_copies: list[str] = []
        """Elements whose `like=` is followed by '~', which the engine would apply to the original."""
        self._is_after_like = False
        self._with_factor: set[str] = set()
        self._tables, self._place = tables, ""
        self.circuit = ""
        self.duplicates: list[str] = []
        self.unknown: list[str] = []
        self.missing: list[str] = []
        self.left_out: set[str] = set()
        """The classes that the engine never sees. Of their properties, only 'enabled' is noted."""
        self.not_run: list[str] = []
        self.options: dict[str, str] = {}
        """The last value of each option of Set, by its full name."""
        self.regulated_in_solve: dict[tuple[str, str], None] = {}
        """The class and name of each control that a Solve in the script would have let act."""
        self.is_changed_after_solve = False
        self._active = ("", "")
        self._visits_left = SPARE_BULK_EDITS

    def rewrite(self, command: str, given: list[Parameter], place: str = "") -> Iterator[str]:
        self._place = place
        if command == "more":
            if self._is_after_like and self._active[0] in TOPOLOGY:
                self.continued_copies.append(".".join(self._active))
            yield from self._edit("edit", *self._active, given)
        elif command == "set":
            yield from self._set(given)
        elif command == "solve":
            self._note_solve()
        elif command not in ON_ELEMENTS:
            self._note_not_run(command, given)
        elif given:
            self._is_after_like = False
            kind, dot, name = given[0][1].partition(".")
            kind, name = (kind.lower(), name) if dot else (self._active[0], kind)
            # In a pattern, \D is not \d.
            name = name if command == "batchedit" else name.lower()
            yield from self._on_element(command, kind, name, given[1:])

    @property
    def has_controls_on(self) -> bool:
        return not self.options.get("controlmode", "").startswith("o")

    @property
    def held_open(self) -> list[tuple[str, str]]:
        """The element and terminal that each enabled control means to open."""
        held = self.controls.held.items()
        return [end for (kind, name), end in held if is_enabled(self.defined[kind][name])]

    def _set(self, given: list[Parameter]) -> Iterator[str]:
        for key, value in self._named("set", given):
            self.options[key] = value.lower()
            if key in SETTINGS:
                yield f"set {key}={spelled(value)}"

    def _note_solve(self) -> None:
        for kind in TARGETS if self.has_controls_on else ():
            for name, values in self.defined[kind].items():
                if is_regulating(values):
                    self.regulated_in_solve[kind, name] = None

    def _note_not_run(self, command: str, given: list[Parameter]) -> None:
        target = given[0][1].lower() if given else ""
        # Coordinates are read apart from the engine, and meters hold only results.
        if command != "setbusxy" and (command, target[:1]) != ("reset", "m"):
            self.not_run.append(f"{command[:20]} {target[:30]}".strip())

    def _on_element(
        self, command: str, kind: str, name: str, given: list[Parameter]
    ) -> Iterator[str]:
        if (command, kind) == ("new", "circuit"):
            if self.circuit:
                yield "clear"
                self.defined.clear()
                self.controls, self.shapes, self.shaped = Controls(), {}, set()
                self._with_factor.clear()
                self.regulated_in_solve.clear()
                self.is_changed_after_solve = False
            self.circuit, self.defined["vsource"]["source"] = name, {}
            yield "new circuit.model"
            command, kind, name = "edit", "vsource", "source"
        for own in self._elements_meant(command, kind, name):
            yield from self._on_one(command, kind, own, given)

    def _elements_meant(self, command: str, kind: str, name: str) -> list[str]:
        """The name may be '*' or, in a batch edit, a pattern."""
        if command != "batchedit" and name != "*":
            return [name]
        self._visits_left -= len(self.defined[kind])
        if self._visits_left < 0:
            raise InputError("The model edits whole classes of elements too many times.")
        if command != "batchedit":
            return list(self.defined[kind])
        try:
            return [*filter(re.compile(name, re.IGNORECASE).search, self.defined[kind])]
        except re.error:
            raise InputError(f"{quoted(name)} is not a pattern.") from None

    def _on_one(self, command: str, kind: str, name: str, given: list[Parameter]) -> Iterator[str]:
        self._active = (kind, name)
        if self.regulated_in_solve and kind in self.allowed and command != "select":
            self.is_changed_after_solve = True
        if command == "new":
            yield from self._new(kind, name, given)
        elif kind in self.properties and name not in self.defined[kind]:
            self.missing.append(f"{kind}.{name}")
        elif command in ("enable", "disable"):
            yield from self._edit("edit", kind, name, [("enabled", str(command == "enable"))])
        elif command in ("open", "close") and kind in TOPOLOGY:
            terminal = " ".join(spelled(value) for _, value in given[:2]) or "1"
            self.controls.commanded(command, f"{kind}.{name}", terminal.partition(" ")[0])
            yield f"{command} {kind}.{spelled(name)} {terminal}"
        elif command in ("edit", "batchedit"):
            yield from self._edit("edit", kind, name, given)

    def _new(self, kind: str, name: str, given: list[Parameter]) -> Iterator[str]:
        if kind not in self.properties:
            self.left_out.add(kind)
        if name in self.defined[kind]:
            if kind in self.properties:
                self.duplicates.append(f"{kind}.{name}")
            yield from self._edit("edit", kind, name, given)
        else:
            self.defined[kind][name] = {}
            self._visits_left += BULK_EDITS_EACH
            yield from self._edit("new", kind, name, given)

    def _edit(self, verb: str, kind: str, name: str, given: list[Parameter]) -> Iterator[str]:
        if name not in self.defined[kind]:
            return
        values, passed = self.defined[kind][name], []
        named = list(self._named(kind, given))
        for key, value in named:
            if key == "like":
                self._is_after_like = True
                for pair in list(self.defined[kind].get(value.lower(), {}).items()):
                    _set_last(values, *pair)
            _set_last(values, key, value.lower())
            is_unknown_code = key == "linecode" and value.lower() not in self.defined["linecode"]
            if key in self.allowed.get(kind, ()) and value and not is_unknown_code:
                items = [value] if key in NAMES else [f"{a}{b}" for a, b in parameters(value)]
                text = " ".join(map(spelled, items))
                passed.append(f"{key}=({text})" if " " in text else f"{key}={text}")
            if kind == "line":
                passed += self._implied(key, values)
            elif kind == "load":
                passed += self._size_from_shape(name, key, values)
        if kind == "line":
            passed += self._phases_of_lost_code(values, {key for key, _ in named})
        elif kind == "loadshape":
            self._edit_shape(name, named)
        elif kind in CONTROLS:
            yield from self._operate(kind, name, [key for key, _ in named])
        if kind in self.allowed and (passed or verb == "new"):
            if not self.circuit and kind not in BEFORE_CIRCUIT:
                raise InputError(f"{kind}.{name} comes before 'New Circuit'.")
            yield f"{verb} {kind}.{spelled(name)} {' '.join(passed)}"

    def _implied(self, key: str, values: dict[str, str]) -> list[str]:
        """What a line's property means, where the engine will not see or will not copy it."""
        if key == "like" and "units" in values:
            return [f"units={spelled(values['units'])}"]
        if key not in CODES:
            return []
        code = self.defined[CODES[key]].get(values[key])
        if code is None or self.allowed is not TOPOLOGY:
            return []
        if key == "linecode":
            count = code.get("nphases", "3")
            is_reduced = is_yes(code.get("kron", "")) and count.isdecimal() and int(count) > 1
            return [f"phases={int(count) - 1}"] if is_reduced else []
        return [f"phases={spelled(code.get('nphases') or code.get('nconds', '3'))}"]

    def _phases_of_lost_code(self, values: dict[str, str], keys: set[str]) -> list[str]:
        """With its code missing, only the nodes of its bus say how many phases a line has."""
        if "phases" in values or not keys & {"bus1", *CODES}:
            return []
        is_lost = any(k in values and values[k] not in self.defined[CODES[k]] for k in CODES)
        count = len({*values.get("bus1", "").split(".")[1:]} & {"1", "2", "3"})
        return [f"phases={count}"] if is_lost and count else []

    def _size_from_shape(self, name: str, key: str, values: dict[str, str]) -> list[str]:
        if key in SIZES:
            self.shaped.discard(name)
        elif key == "pf":
            self._with_factor.add(name)
        elif key == "kvar":
            self._with_factor.discard(name)
        shape = self.shapes.get(values[key]) if key in SHAPE_KEYS else None
        if not shape or not shape.is_actual:
            return []
        if not (peak := shape.peak()):
            self.unread_shapes.append(values[key])
            return []
        self.shaped.add(name)
        _set_last(values, "kw", f"{peak[0]:.12g}")
        # A power factor that the load was given outranks the shape's kvar.
        kvar = [] if name in self._with_factor else [f"kvar={peak[1]:.12g}"]
        return [f"kw={peak[0]:.12g}", *kvar]

    def _edit_shape(self, name: str, named: list[Parameter]) -> None:
        shape = self.shapes.setdefault(name, Shape())
        for key, value in named:
            if key == "like" and (other := self.shapes.get(value.lower())):
                shape = self.shapes[name] = replace(other, given=dict(other.given))
            shape.take(key, value, lambda named: self._tables.get(f"{self._place} {named}"))

    def _operate(self, kind: str, name: str, keys: list[str]) -> Iterator[str]:
        for verb, target, end in self.controls.edited(kind, name, self.defined[kind][name], keys):
            target_kind, _, target_name = target.partition(".")
            terminal = " ".join(map(spelled, end.split()))
            if target_kind in TOPOLOGY and target_name in self.defined[target_kind]:
                yield f"{verb} {target_kind}.{spelled(target_name)} {terminal}"
            elif verb == "open":
                # Its element may yet be defined.
                self.controls.held[kind, name] = (target, terminal.partition(" ")[0])

    def _named(self, kind: str, given: list[Parameter]) -> Iterator[Parameter]:
        """A value with no name is for the next property, and a short name for the first it fits."""
        if kind not in self.properties:
            yield from (("enabled", value) for key, value in given if key[:3] == "ena")
            return
        names, position = self.properties[kind], -1
        for key, value in given:
            if not key:
                position += 1
            elif key in names:
                position = names.index(key)
            elif fitting := [at for at, name in enumerate(names) if name.startswith(key)]:
                position = fitting[0]
            else:
                self.unknown.append(f"{kind}.{key}")
                position = len(names)
            if position < len(names):
                yield names[position], value
