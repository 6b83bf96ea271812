"""Random storms of marks, sheets, re-plans and reopening, held against a list of what was said."""

import tempfile
from pathlib import Path

from hypothesis import HealthCheck, Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule
from pytest import approx

import gridmend
from gridmend.planning.planner import quick_plan
from gridmend.storm_room.marking import marked
from gridmend.storm_room.replanning import study_at
from tests.support.oracle import study_from
from tests.support.storms import assert_workable, job, reopened, with_sheet

PARENT = {"A": "S", "B": "A", "C": "A", "D": "S", "E": "D", "F": "E"}
KW = {"A": 50, "B": 30, "C": 0, "D": 20, "E": 70, "F": 10}
FEEDER = "line,from,to,kw,x,y\n" + "".join(
    f"{bus.lower()},{parent},{bus},{KW[bus]},{ord(bus) % 5},{ord(bus) % 3}\n"
    for bus, parent in PARENT.items()
)
ROSTERS = [
    [{"crew": "Red"}],
    [{"crew": "Red"}, {"crew": "Blue"}, {"crew": "Aid", "from_hour": 5, "until_hour": 12}],
    [{"crew": "Red"}, {"crew": "Blue", "shift_hours": 10}, {"crew": "Saws", "kind": "tree"}],
]
HOURS = st.sampled_from([0.5, 1, 2, 3.5, 6])
NEW_ROW = st.fixed_dictionaries(
    {
        "line": st.sampled_from("abcdef"),
        "hours": HOURS,
        "crew_kind": st.sampled_from(["line", "line", "tree"]),
        "hazard": st.sampled_from(["", "", "", "yes"]),
        "not_before": st.sampled_from(["", "", "", 7]),
    }
)
ANY = st.integers(0, 99)
COLUMNS = ("ticket", "line", "hours", "crew_kind", "hazard", "not_before", "failed", "status")


class Storm(RuleBasedStateMachine):
    @initialize(
        rows=st.lists(NEW_ROW, min_size=2, max_size=6),
        roster=st.sampled_from(ROSTERS),
        method=st.sampled_from(["best", "conversion"]),
        drives=st.booleans(),
    )
    def begin(self, rows, roster, method, drives):
        self.folder = tempfile.TemporaryDirectory()
        self.rows = {f"T{at}": row | {"failed": "", "status": ""} for at, row in enumerate(rows)}
        self.facts = dict[int, dict]()
        """By job: what the latest reports have said, which must still be so."""
        study = study_from(FEEDER).edit(roster=roster, method=method, km_per_unit=5)
        self.study = study.edit(driving={"enabled": drives}, uncertainty={"runs": 20})
        self.log = ()
        self.load_sheet()
        self.time_passes(0.5)

    def teardown(self):
        if hasattr(self, "folder"):
            self.folder.cleanup()

    @property
    def plan(self):
        return gridmend.plan(self.study) if self.study.record.kept else quick_plan(self.study)

    def pick(self, number, *stages):
        """Return one of the tickets' latest jobs that is at one of these stages, if any is."""
        states = [job(self.study, ticket) for ticket in self.rows]
        states = [state for state in states if state.stage in stages]
        return states[number % len(states)] if states else None

    def mark(self, state, mark, **facts):
        self.study = marked(self.study.planned_afresh(), state.job.id, mark)
        estimate = self.facts.get(state.job.id, {}).get("estimate")
        self.facts[state.job.id] = facts | ({"estimate": estimate} if estimate else {})

    @rule(hours=HOURS)
    def time_passes(self, hours):
        plan = self.plan
        self.study = study_at(plan, self.study.now + hours)
        if all(state.stage != "on hold" for state in self.study.jobs):
            # With no news, the work that the plan had done by now is done.
            for one in plan.repairs:
                if (
                    one.finish < self.study.now
                    and not self.study.record.state_by_id[one.id].is_late
                ):
                    assert self.study.record.state_by_id[one.id].stage == "done"

    @rule()
    def load_sheet(self):
        rows = ({"ticket": ticket} | row for ticket, row in self.rows.items())
        text = "".join(",".join(str(row[name]) for name in COLUMNS) + "\n" for row in rows)
        self.study = with_sheet(self.study, ",".join(COLUMNS) + "\n" + text)

    @rule(row=NEW_ROW, has_just_failed=st.booleans())
    def a_ticket_is_added(self, row, has_just_failed):
        failed = self.study.now if has_just_failed else ""
        self.rows[ticket := f"T{len(self.rows)}"] = row | {"failed": failed, "status": ""}
        self.load_sheet()
        self.facts[job(self.study, ticket).job.id] = {"estimate": row["hours"]}

    @rule(number=ANY, more=HOURS)
    def the_sheet_changes_an_estimate(self, number, more):
        if state := self.pick(number, "not started", "under way", "on hold"):
            self.rows[state.job.ticket]["hours"] += more
            self.load_sheet()
            hours = self.rows[state.job.ticket]["hours"]
            self.facts.setdefault(state.job.id, {})["estimate"] = hours

    @rule(number=ANY)
    def the_sheet_completes_a_ticket(self, number):
        state = self.pick(number, "not started", "en route", "under way")
        if state and self.rows[state.job.ticket]["status"] != "completed":
            self.rows[state.job.ticket]["status"] = "completed"
            self.load_sheet()
            self.facts.setdefault(state.job.id, {})["stage"] = "done"

    @rule(number=ANY, hours=HOURS)
    def an_estimate_is_typed(self, number, hours):
        if state := self.pick(number, "not started"):
            self.study = self.study.with_job_changed(state.job.id, hours=hours)
            self.facts.setdefault(state.job.id, {})["estimate"] = hours

    @rule(number=ANY, crew=ANY, share=st.sampled_from([0.25, 0.5, 1]))
    def a_crew_reports_who_and_when(self, number, crew, share):
        if state := self.pick(number, "not started", "en route", "under way", "done"):
            crews = self.study.roster.crews
            who, finish = crews[crew % len(crews)], share * self.study.now
            mark = {"status": "done", "crew": who.crew, "start": finish / 2, "finish": finish}
            self.mark(state, mark, stage="done", crew=who.id, start=finish / 2, finish=finish)

    @rule(number=ANY)
    def done_is_pressed(self, number):
        if state := self.pick(number, "not started", "en route", "under way"):
            self.mark(state, "done", stage="done")

    @rule(number=ANY)
    def late_is_pressed(self, number):
        if state := self.pick(number, "not started", "under way", "done"):
            self.mark(state, "late")
            assert self.study.record.state_by_id[state.job.id].stage != "done"

    @rule(number=ANY, status=st.sampled_from(["on hold", "dropped"]))
    def a_job_is_held_or_dropped(self, number, status):
        if state := self.pick(number, "not started"):
            self.mark(state, status, stage=status)

    @rule(number=ANY)
    def a_hold_is_released(self, number):
        if state := self.pick(number, "on hold"):
            self.mark(state, "not started")

    @rule(number=ANY, hours=HOURS)
    def a_line_fails_again(self, number, hours):
        if state := self.pick(number, "done"):
            mark = {"status": "reopened", "hours": hours}
            self.study = marked(self.study.planned_afresh(), state.job.id, mark)
            self.facts.setdefault(state.job.id, {})["stage"] = "done"
            self.facts[job(self.study, state.job.ticket).job.id] = {"estimate": hours}

    @rule()
    def the_plan_is_given_out(self):
        plan = gridmend.plan(self.study)
        given = gridmend.give_out(plan)
        self.study = reopened(given.study, Path(self.folder.name))
        assert self.plan.is_given_out
        assert self.plan.repairs == plan.repairs
        assert gridmend.estimates(self.plan).storm == gridmend.estimates(plan).storm

    @rule()
    def saved_and_reopened(self):
        before, self.study = self.study, reopened(self.study, Path(self.folder.name))
        assert self.study.record == before.record
        assert (
            self.plan.repairs
            == (gridmend.plan if before.record.kept else quick_plan)(before).repairs
        )

    @precondition(lambda self: len(self.study.roster) < 4)
    @rule()
    def a_crew_comes(self):
        self.study = self.study.with_more_crews(1)

    @invariant()
    def no_report_is_lost(self):
        record = self.study.record
        assert record.log[: len(self.log)] == self.log
        self.log = record.log
        for job_id, facts in self.facts.items():
            state = record.state_by_id[job_id]
            found = {"stage": state.stage, "estimate": state.job.hours}
            found |= state.work._asdict() if state.work else {}
            assert {name: found.get(name) for name in facts} == facts

    @invariant()
    def the_plan_is_workable_and_its_harm_is_its_outages(self):
        plan = self.plan
        assert_workable(plan)
        times = zip(self.study.jobs, plan.schedule.start, plan.schedule.finish, strict=True)
        # A line that is said to have failed after its repair was down for the work.
        down = [
            (state.job.line, state.job.failed if state.job.failed < finish else start, finish)
            for state, start, finish in times
        ]
        harm = sum(kw * hours_dark(bus, down) for bus, kw in KW.items())
        assert plan.harm == approx(harm)
        assert plan.kwh_not_served == approx(harm)
        assert plan.bound <= harm + 1e-6


def hours_dark(bus, down):
    """Return for how long any line between a bus and its source is down."""
    path = set()
    while bus != "S":
        path, bus = path | {bus.lower()}, PARENT[bus]
    total = lit_at = 0
    for failed, mended in sorted(span for line, *span in down if line in path):
        total += max(0, mended - max(failed, lit_at))
        lit_at = max(lit_at, mended)
    return total


TestStorm = Storm.TestCase
TestStorm.settings = settings(
    max_examples=60,
    stateful_step_count=25,
    derandomize=True,
    database=None,
    phases=[Phase.generate],
    report_multiple_bugs=False,
    deadline=None,
    suppress_health_check=[HealthCheck.too_slow],
)
