"""All that a power flow needs to know of a feeder, in OpenDSS's terms.

What is handed to the engine is numbers and a few fixed words, and never a model's own commands or
names. So a circuit may come from a stranger's study file.
"""

from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from typing import Annotated, Literal, NamedTuple, Self

from pydantic import Field, model_validator

from gridmend.basics.checked import Checked
from gridmend.basics.errors import InputError, quoted, refuse

_WINDINGS = "phases windings wdg conn kv kva tap %r maxtap mintap numtaps kvas %noloadloss %imag"
PROPERTIES = {
    kind: names.split()
    for kind, names in {
        "vsource": "phases basekv pu angle r1 x1 r0 x0 z2 sequence model puzideal",
        "line": "phases rmatrix xmatrix cmatrix",
        "transformer": f"{_WINDINGS} xscarray ppm_antifloat leadlag rneut xneut",
        "autotrans": f"{_WINDINGS} xscarray ppm_antifloat leadlag",
        "capacitor": "phases conn kv numsteps kvar cuf states r xl",
        "reactor": "phases conn r x rp rmatrix xmatrix",
        "load": "phases conn kv model vminpu vmaxpu vlowpu cvrwatts cvrvars zipv rneut xneut",
        "regcontrol": "winding tapwinding vreg band ptratio ctprim r x delay tapdelay maxtapchange "
        "vlimit ptphase remoteptratio reversible revvreg revband revr revx revthreshold revdelay "
        "revneutral inversetime ldc_z rev_z cogen",
        "capcontrol": "terminal type ptratio ctratio onsetting offsetting delay delayoff deadtime "
        "voltoverride vmax vmin ctphase ptphase pctminkvar",
    }.items()
}
"""What each kind of element may be given, in the order in which kinds must be made."""
SIZES = {"line": ("length",), "load": ("kw", "kvar")}
"""The properties that each element has for itself. It shares the rest with others of its design."""
TRANSFORMERS = ("transformer", "autotrans")
SHUNTS = ("capacitor", "reactor", "load")
TARGETS = {
    "regcontrol": (TRANSFORMERS,),
    "capcontrol": (("capacitor",), ("vsource", "line", *TRANSFORMERS, *SHUNTS)),
}
"""The kinds of element that a control acts on, and then watches."""

Number = Annotated[float, Field(ge=-1e15, le=1e15)]
Word = Annotated[str, Field(pattern="^[a-z]{1,12}$")]
Value = Number | Word | Annotated[list[Number], Field(max_length=300)]
Index = Annotated[int, Field(ge=0)]


class Design(Checked):
    kind: Literal[*PROPERTIES]  # type: ignore[valid-type]
    values: Annotated[list[tuple[str, Value]], Field(max_length=100)]
    """In order, since those that follow 'wdg' belong to that winding."""

    def every(self, name: str) -> list[float]:
        """The numbers given for a property, such as one for each winding."""
        found = (value for key, value in self.values if key == name and not isinstance(value, str))
        return [n for value in found for n in (value if isinstance(value, list) else [value])]

    def number(self, name: str, usual: float = 0.0) -> float:
        return next(iter(self.every(name)), usual)

    def says(self, name: str, word: str) -> bool:
        return (name, word) in self.values


class Element(NamedTuple):
    design: Index
    terminals: list[Annotated[list[Index], Field(min_length=1, max_length=25)]]
    """For each: the bus's place among the circuit's, and then its nodes.

    A regulator's control has one only if it watches a remote bus."""
    sizes: list[Number]
    targets: list[Index]
    """For a control: places among the elements."""


class CircuitBus(NamedTuple):
    home: str
    """The feeder's bus that it is, or that it was folded into."""
    kv: Annotated[float, Field(ge=1e-3, le=1e4)]
    """Between phases."""
    fed_by: Annotated[int, Field(ge=0, le=7)]
    """For a secondary bus that is folded or has one phase: the primary phases that supply it. Otherwise 0."""


class Circuit(Checked):
    buses: list[CircuitBus]
    """Of those with one home, the first is that bus itself."""
    designs: list[Design]
    elements: list[Element]
    """The first is a source."""
    opened: list[tuple[Index, Index, Index]] = Field(default=[])
    """The open conductors of shunts: the element's place, then its terminal and conductor from 1."""
    dropped: tuple[str, ...] = ()
    """Warnings of what the model set that could change a power flow, and that is not kept here."""

    def of_kind(self, *kinds: str) -> Iterator[tuple[int, Element, Design]]:
        for at, element in enumerate(self.elements):
            if (design := self.designs[element.design]).kind in kinds:
                yield at, element, design

    @model_validator(mode="after")
    def _hangs_together(self) -> Self:
        refuse(
            f"The circuit's {design.kind} has no property {quoted(name)}."
            for design in self.designs
            for name, _ in design.values
            if name not in PROPERTIES[design.kind]
        )
        kinds = [
            self.designs[element.design].kind if element.design < len(self.designs) else ""
            for element in self.elements
        ]
        if kinds[:1] != ["vsource"]:
            raise InputError("The circuit does not start with a source.")
        refuse(
            f"Element {at + 1} of the circuit does not fit its buses and designs."
            for at, element in enumerate(self.elements)
            if not self._fits(element, kinds[at], kinds)
        )
        refuse(
            f"Element {at + 1} of the circuit has no conductor to open."
            for at, terminal, conductor in self.opened
            if at >= len(kinds)
            or kinds[at] not in SHUNTS
            or not 0 < terminal <= len(self.elements[at].terminals)
            or not 0 < conductor < len(self.elements[at].terminals[terminal - 1])
        )
        return self

    def _fits(self, element: Element, kind: str, kinds: list[str]) -> bool:
        if kind in TARGETS:
            fewest = 0
        elif kind in ("line", *TRANSFORMERS):
            fewest = 2
        else:
            fewest = 1
        wanted = TARGETS.get(kind, ())
        return (
            bool(kind)
            and len(element.terminals) >= fewest
            and all(terminal[0] < len(self.buses) for terminal in element.terminals)
            and len(element.sizes) == len(SIZES.get(kind, ()))
            and len(element.targets) == len(wanted)
            and all(
                target < len(kinds) and kinds[target] in allowed
                for target, allowed in zip(element.targets, wanted, strict=True)
            )
        )


class KeptCircuit:
    """A feeder's circuit. One in a file is read when it is first needed, which most plans never do."""

    def __init__(self, source: Circuit | Path) -> None:
        self._source = source

    @cached_property
    def circuit(self) -> Circuit:
        source = self._source
        return (
            Circuit.model_validate_json(source.read_bytes()) if isinstance(source, Path) else source
        )
