"""Which options are worth considering."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from gridmend.basics.arrays import Flags, Floats, Ints
from gridmend.basics.errors import quoted, refuse
from gridmend.hardening.settings import Hardening, Measure, Option
from gridmend.network.feeder import Feeder
from gridmend.work.problem import ROUNDING


class Offer(NamedTuple):
    line: int
    option: str
    cost: float
    hours_saved: float


@dataclass(frozen=True)
class Levels:
    by_line: dict[int, list[Offer]]
    """Each is dearer and better than the last. The first is what is done at the least."""
    dropped: list[tuple[Offer, str]]
    """With the reason."""


def table_offers(options: Sequence[Option], feeder: Feeder, hours: Floats) -> list[Offer]:
    offers = [Offer(feeder.lines.index[o.line], o.option, o.cost, o.hours_saved) for o in options]
    refuse(
        f"Options, row {row}: {fault}"
        for row, offer in enumerate(offers, 1)
        if (
            fault := oversaving(
                feeder.lines.names[offer.line], offer.hours_saved, hours[offer.line]
            )
        )
    )
    return offers


def oversaving(line: str, saved: float, hours: float) -> str:
    """The fault, if an option saves more than a threatened line's repair takes."""
    if not 0 < hours < saved * (1 - ROUNDING):
        return ""
    return f"It saves {saved:g} hours, but the repair of line {quoted(line)} takes only {hours:g}."


def catalogue_offers(
    catalogue: Sequence[Measure], lines: Ints, hours: Floats, has_unknown_cause: Flags, km: Floats
) -> Iterator[Offer]:
    """`hours` are by cause and line."""
    saved = [(measure.effect_on(has_unknown_cause) * hours).sum(axis=0) for measure in catalogue]
    for line in lines.tolist():
        for measure, own in zip(catalogue, saved, strict=True):
            cost = round(measure.cost_per_km * float(km[line]), 2)
            yield Offer(line, measure.option, cost, float(own[line]))


def undominated_levels(
    offers: Sequence[Offer], settings: Hardening, feeder: Feeder, hours: Floats
) -> Levels:
    names, forbidden = feeder.lines.names, set(settings.forbidden)
    by_line, levels, dropped = defaultdict(list), {}, []
    for offer in offers:
        by_line[offer.line].append(offer)
    for line, own in by_line.items():
        forced = next(
            (offer for offer in own if offer.option == settings.forced.get(names[line])), None
        )
        kept = [forced or Offer(line, "", 0.0, 0.0)]
        for offer in sorted(own, key=lambda offer: (offer.cost, -offer.hours_saved)):
            if offer is forced:
                continue
            if forced:
                dropped.append((offer, f"{quoted(forced.option)} is forced"))
            elif (names[line], offer.option) in forbidden:
                dropped.append((offer, "forbidden"))
            elif not hours[line]:
                dropped.append((offer, "the line is not threatened"))
            elif offer.hours_saved <= kept[-1].hours_saved:
                better = quoted(kept[-1].option) if kept[-1].option else "doing nothing"
                dropped.append((offer, f"dominated by {better}"))
            else:
                # A free option is always taken, in place of doing nothing.
                kept = [*kept, offer] if offer.cost else [offer]
        levels[line] = kept
    return Levels(levels, dropped)
