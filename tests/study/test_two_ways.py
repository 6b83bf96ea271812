"""Where one thing can be said in two ways, both must mean the same."""

import pytest

import gridmend
from callbacks.edits.consent import NeedsConsentError
from callbacks.edits.settings import apply_edit
from gridmend import InputError
from gridmend.storm_room.marking import with_marks
from gridmend.storm_room.replanning import study_at
from tests.support.oracle import random_rows, study_from, study_of
from tests.support.storms import FAN, MONDAY, at, fan, job, times, with_sheet

THREE = "1,a,20\n2,b,30\n3,c,40\n"
TIMES = {
    "1600": 10,
    "16:00": 10,
    "4 pm": 10,
    "4:00 PM": 10,
    "Mon 16:00": 10,
    "2026-09-14 16:00": 10,
    "2026-09-14T16:00:00": 10,
    "14 Sep 16:00": 10,
    "14 Sep 2026 16:00": 10,
    "14-Sep-2026 16:00": 10,
    "46279.66667": 10,
    "10": 10,
    "0700": 1,
    "0630": 0.5,
}


def rows_of(plan):
    return [(one.line, one.crew, one.start, one.finish) for one in plan.repairs], plan.harm


@pytest.mark.parametrize(("written", "hour"), TIMES.items())
def test_a_time_means_the_same_typed_and_loaded(written, hour):
    study = fan(THREE, start_time=MONDAY)
    evening = at(study, 12)
    roster = with_sheet(study, f"crew,kind,from\nRed,line,\nBlue,line,{written}\n", "roster.csv")
    conditions = {"kind": "conditions", "id": 3, "hazard": "", "pinned": ""}
    found = {
        "now": at(study, written).now,
        "deadline": study.edit(restore_by={"A": written}).settings.restore_by["A"],
        "arrival, typed": study.with_more_crews(1, written).roster.crews[1].from_hour,
        "arrival, loaded": roster.roster.crews[1].from_hour,
    }
    ways = {
        "finish, typed": with_marks(evening, {"1": {"finish": written}}),
        "finish, loaded": with_sheet(evening, f"ticket,status,finish\n1,done,{written}\n"),
    }
    found |= {way: job(own, "1").work.finish for way, own in ways.items()}
    ways = {
        "failure, typed": apply_edit(evening, {"kind": "conditions", "id": 3, "failed": written}),
        "failure, loaded": with_sheet(evening, f"ticket,line,failed\n3,c,{written}\n"),
    }
    found |= {way: job(own, "3").job.failed for way, own in ways.items()}
    ways = {
        "earliest, typed": apply_edit(study, conditions | {"not_before": written}),
        "earliest, loaded": with_sheet(study, f"ticket,line,not_before\n3,c,{written}\n"),
    }
    found |= {way: job(own, "3").job.not_before for way, own in ways.items()}
    assert found == dict.fromkeys(found, hour)


def test_a_long_jump_asks_first():
    study = fan("1,a,2\n")
    with pytest.raises(NeedsConsentError):
        apply_edit(study, {"kind": "replan", "value": "1600"})
    assert apply_edit(study, {"kind": "replan", "value": "1600", "confirmed": True}).now == 1600


def test_yesterday_is_not_next_week():
    tuesday = gridmend.plan(at(fan(THREE, start_time=MONDAY), "Tue 09:00"))
    with pytest.raises(InputError, match="already Tue 09:00"):
        study_at(tuesday, "Mon 18:00")


def test_crews_who_come_on_sunday_are_not_there_on_friday():
    friday = at(fan(THREE + "4,d,90\n", start_time=MONDAY), "Fri 09:00")
    loaded = with_sheet(friday, "crew,kind,from\nCrew 1,line,\nAid,line,Sun 08:00\n", "roster.csv")
    typed = friday.with_more_crews(1, "Sun 08:00")
    assert loaded.roster.crews[1].from_hour == typed.roster.crews[1].from_hour == 6 * 24 + 2


def test_correcting_the_start_keeps_every_clock_time():
    study = fan(THREE, start_time=MONDAY).with_more_crews(1, "18:00")
    study = at(study.edit(restore_by={"C": "Thu 12:00"}), "Mon 20:00")
    study = with_marks(study, {"1": "done, start=08:00, finish=15:00"})

    def clock_times(own):
        work, crew = job(own, "1").work, own.roster.crews[1]
        hours = (own.now, own.settings.restore_by["C"], crew.from_hour, work.start, work.finish)
        return [own.clock.words(hour) for hour in hours]

    said = ["Mon 20:00", "Thu 12:00", "Mon 18:00", "Mon 08:00", "Mon 15:00"]
    for start in ("05:00", "07:00"):
        assert clock_times(study.edit(start_time=f"2026-09-14T{start}")) == said


def test_both_of_the_hours_that_the_clocks_repeat(tmp_path):
    study = gridmend.load("ieee13", damage={"650-632": 2.25})
    study = study.edit(start_time="2026-11-01T00:00", time_zone="America/Chicago")
    plan = gridmend.plan(study)
    assert study_at(plan, "01:30").now == 1.5
    assert study_at(gridmend.replan(plan, "01:45"), "01:30").now == 2.5
    gridmend.export(plan, tmp_path / "plan.geojson")
    assert "2026-11-01T01:15:00-06:00" in (tmp_path / "plan.geojson").read_text()


@pytest.mark.parametrize("seed", range(8))
def test_damage_is_shorthand_for_jobs(seed):
    rows = random_rows(seed)
    short = study_of(rows).edit(crews=2, method="conversion")
    sheet = "".join(f"T{row.line},{row.line},{row.hours}\n" for row in rows if row.hours)
    long = with_sheet(short.edit(damage={}), "ticket,line,hours\n" + sheet)
    assert long.settings.damage == short.settings.damage
    assert rows_of(gridmend.plan(long)) == rows_of(gridmend.plan(short))
    assert rows_of(gridmend.plan(at(long, 3))) == rows_of(gridmend.plan(at(short, 3)))


@pytest.mark.parametrize("seed", range(8))
def test_counts_of_crews_are_shorthand_for_a_roster(seed):
    study = study_of(random_rows(seed)).edit(method="conversion")
    short = study.edit(crews=2, crew_changes=[(3, 3), (8, 2)], shift=10)
    crews = [{"crew": "Red"}, {"crew": "Blue"}, {"crew": "Aid", "from_hour": 3, "until_hour": 8}]
    long = study.edit(roster=[{**crew, "shift_hours": 10} for crew in crews])
    assert rows_of(gridmend.plan(long)) == rows_of(gridmend.plan(short))
    assert rows_of(gridmend.plan(at(long, 4))) == rows_of(gridmend.plan(at(short, 4)))


def test_restating_the_crews_adds_none():
    study = fan(THREE).edit(crews=3, crew_changes=[(hour, 3) for hour in (2, 4, 6, 8)])
    assert len(study.roster) == 3


def test_crews_that_are_advised_are_the_crews_that_are_added():
    roster = [
        {"crew": "Day", "shift_hours": 12},
        {"crew": "Night", "shift_start": 12, "shift_hours": 12},
    ]
    study = fan("1,a,9\n2,b,9\n3,c,9\n4,d,9\n5,e,9\n").edit(roster=roster)
    added = study.with_more_crews(2)
    assert [crew.shift_start for crew in added.roster.crews] == [0, 12, 0, 12]
    assert gridmend.more_crews(study, 2).offers[0].harms[0] == gridmend.plan(added).harm


def test_a_mark_as_text_as_a_dictionary_and_as_a_row():
    study = at(fan(THREE, crews=2), 9)
    ways = [
        with_marks(study, {"3": "done, crew=2, start=1, finish=8"}),
        with_marks(study, {"c": {"crew": "Crew 2", "start": 1, "finish": 8}}),
        with_sheet(study, "ticket,status,crew,start,finish\n3,Completed,2,1,8\n"),
        with_sheet(study, "ticket,line,hours,status,crew,start,finish\n3,c,40,Completed,2,1,8\n"),
    ]
    for way in ways:
        assert (job(way, "3").work.crew, times(gridmend.plan(way), "3")) == (2, (1, 8))


@pytest.mark.parametrize(
    "edit",
    [{"kind": "plain_model"}, {"kind": "toggle_damage", "names": ["c"], "value": 4}],
)
def test_progress_and_tickets_do_not_go_unasked(edit):
    study = with_marks(at(fan(THREE), 9), {"1": "done"})
    with pytest.raises(NeedsConsentError, match="Undo brings it back"):
        apply_edit(study, edit)
    assert apply_edit(study, edit | {"confirmed": True}).record != study.record


def test_a_feeder_with_its_damage_and_a_feeder_given_it():
    own = study_from("line,from,to,kw,customers,repair_hours\na,S,A,100,10,2\n")
    assert rows_of(gridmend.plan(own)) == rows_of(gridmend.plan(study_from(FAN), damage={"a": 2}))
