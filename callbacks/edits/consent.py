"""Has the page ask before an edit throws away what a user has reported."""

from gridmend import InputError, Study
from gridmend.basics.errors import counted, listed
from gridmend.study.reports import Assumption

DROPS_ON_PURPOSE = ("mark", "settle", "merge", "withdraw")
"""These edits say in so many words that a ticket is to go."""


class NeedsConsentError(InputError):
    """An edit that goes through if it is sent again as `confirmed`. `consent` is what that button says."""

    def __init__(self, question: str, consent: str) -> None:
        super().__init__(question)
        self.consent = consent


def check_nothing_is_lost(before: Study, after: Study, kind: str) -> None:
    old, new = before.record, after.record
    if new is old:
        return
    if len(new.log) < len(old.log) or (old.has_orders and not new.has_orders):
        reports = sum(not isinstance(entry, Assumption) for entry in old.log)
        lost = ["the storm's progress"] * old.has_orders + [counted(reports, "report")] * bool(
            reports
        )
        raise NeedsConsentError(
            f"That throws away {' and '.join(lost)}. Undo brings it back.", "Go on"
        )
    staying = {state.job.ticket for state in new.states if state.stage != "dropped"}
    tickets = {state.job.ticket: None for state in old.states if state.stage != "dropped"}
    gone = [ticket for ticket in tickets if ticket and ticket not in staying]
    if gone and kind not in DROPS_ON_PURPOSE:
        which = (
            f"ticket {gone[0]}" if len(gone) == 1 else f"{len(gone):,} tickets: {listed(gone, 4)}"
        )
        raise NeedsConsentError(f"That drops {which}. Undo brings it back.", "Go on")
