"""Holds a study to the site's caps."""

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
            (options.time_limit or 0, caps.solver_seconds, "seconds of search"),
        )
        if asked > cap
    )
    expect_effort(effort_of(study))
    return study


def within_solver_cap(study: Study, usual_seconds: float) -> Study:
    """A method whose own default is over the cap gets the cap."""
    most = current_site().caps.solver_seconds
    return (
        study.edit(time_limit=most) if (study.options.time_limit or usual_seconds) > most else study
    )
