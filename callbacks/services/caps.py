"""Holds a study to the site's caps."""

from math import inf

from callbacks.services.config import current_site
from callbacks.services.effort import effort_of, expect_effort, travel_sites
from gridmend import Study
from gridmend.basics.errors import refuse

LINES_PER_SITE = 4
"""Each pair of sites has a time, so 2,500 sites fill 50 MB."""


def within_caps(study: Study) -> Study:
    """Every study that a request leads to passes here, so this is where its effort is judged too."""
    caps, options = current_site().caps, study.options
    refuse(
        f"This site allows at most {cap:,.10g} {what}, not {asked:,.10g}. Run Gridmend yourself for more."
        for asked, cap, what in (
            (len(study.feeder.lines), caps.lines, "lines"),
            (travel_sites(study), caps.lines / LINES_PER_SITE, "sites with roads or travel times"),
            (len(study.roster), caps.crews, "crews"),
            (options.more_crews or 0, caps.crews, "more crews"),
            (options.uncertainty.runs, caps.runs, "runs"),
            (options.storm.storms, caps.storms, "storms"),
            (options.case.storms or 0, caps.storms, "storms"),
            (options.effort or 0, caps.solver_seconds, "seconds of effort"),
            (options.time_limit or 0, caps.solver_seconds, "seconds of search"),
        )
        if asked > cap
    )
    expect_effort(effort_of(study))
    return study


def within_solver_cap(study: Study, usual_effort: float) -> Study:
    """Return the study with the site's cap as its time limit, and with the effort that it would have had."""
    most, options = current_site().caps.solver_seconds, study.options
    if most == inf or options.time_limit:
        return study
    return study.edit(time_limit=most, effort=options.effort or min(usual_effort, most))
