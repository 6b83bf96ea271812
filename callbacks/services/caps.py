"""Holds a study to the site's caps."""

from callbacks.services.config import current_site
from callbacks.services.effort import effort_of, expect_effort
from gridmend import Study
from gridmend.basics.errors import refuse


def within_caps(study: Study) -> Study:
    """Every study that a request leads to passes here, so this is where its effort is judged too."""
    caps, settings = current_site().caps, study.settings
    refuse(
        f"This site allows at most {cap:,.10g} {what}, not {asked:,.10g}. Run Gridmend yourself for more."
        for asked, cap, what in (
            (len(study.feeder.lines), caps.lines, "lines"),
            (settings.crew_count, caps.crews, "crews"),
            (settings.more_crews or 0, caps.crews, "more crews"),
            (settings.uncertainty.runs, caps.runs, "runs"),
            (settings.storm.storms, caps.storms, "storms"),
            (settings.case.storms or 0, caps.storms, "storms"),
            (settings.time_limit or 0, caps.solver_seconds, "seconds of search"),
        )
        if asked > cap
    )
    expect_effort(effort_of(study))
    return study


def within_solver_cap(study: Study, usual_seconds: float) -> Study:
    """A method whose own default is over the cap gets the cap."""
    most = current_site().caps.solver_seconds
    return (
        study.edit(time_limit=most)
        if (study.settings.time_limit or usual_seconds) > most
        else study
    )
