"""How a case's saving depends on who does the repairs, and in what order."""

from collections.abc import Callable, Iterator
from math import ceil
from typing import Any

from gridmend.analyses.case.climate import StormSample
from gridmend.analyses.case.judges import plans_of
from gridmend.analyses.case.offers import Portfolio
from gridmend.analyses.case.projects import Bought
from gridmend.study.study import Study

Changes = dict[str, Any]
Factors = dict[str, dict[str, float]]
"""By assumption and by the words for each other way: the factor on the outage cost avoided."""


def other_conditions(bought: Bought, sample: StormSample, tick: Callable[[], None]) -> Factors:
    """Only ratios are wanted, so a small sample with the ties left open will do."""

    def saved(changes: Changes) -> float:
        before, after = (
            bought.ledger.losses(
                plans_of(bought.offers, sample, own, ties="open", **changes), tick
            ).cost
            for own in (Portfolio(), bought.portfolio)
        )
        return float(sample.a_year(before - after).sum())

    if (usual := saved({})) <= 0:
        return {}
    return {
        assumption: {
            words: saved(changes) / usual if changes else 1.0 for words, changes in ways.items()
        }
        for assumption, ways in _ways(bought.offers.study)
    }


def _ways(study: Study) -> Iterator[tuple[str, dict[str, Changes]]]:
    crews = study.roster.crews
    line, tree = ([crew for crew in crews if crew.kind == kind] for kind in ("line", "tree"))
    half = line[: ceil(len(line) / 2)]
    more: Changes = {"crews": 2 * len(line)}
    fewer: Changes = {"crews": len(half)}
    if not study.roster.is_uniform:
        more, fewer = {"roster": study.roster.with_more(line)}, {"roster": [*half, *tree]}
    yield (
        "Line crews",
        {"double": more, **({"half": fewer} if len(line) > 1 else {"as assumed": {}})},
    )
    if study.options.loads.priority:
        yield "Priorities in the repairs", {"as set": {}, "none": {"priority": {}}}
