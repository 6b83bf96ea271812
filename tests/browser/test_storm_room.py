"""A storm from its tickets to its estimates, as a planner would run it."""

import random

from selenium.webdriver import Keys
from selenium.webdriver.support.select import Select

import gridmend

KINDS = ("Broken pole", "Wire down", "Tree on wire", "Crossarm", "Transformer")
HEADER = "Ticket,Pole,X,Y,Damage,Notes\n"
SET_START = """
const input = document.getElementById("set-start_time");
Object.getOwnPropertyDescriptor(HTMLInputElement.prototype, "value").set.call(input, arguments[0]);
input.dispatchEvent(new Event("input", {bubbles: true}));
"""


def sheets(feeder):
    """Thirty tickets and three more, and a small load behind the last of the thirty."""
    chance, buses = random.Random(1), feeder.buses
    spans = [
        line
        for line, km in enumerate(feeder.lines.length_km)
        if km > 0.02 and feeder.in_service[line]
    ]
    ends = [int(feeder.lines.to_bus[line]) for line in chance.sample(spans, 33)]
    ends[1], ends[29] = (
        ends[0],
        min((bus for bus in ends if buses.kw[bus]), key=buses.kw.__getitem__),
    )
    rows = [
        f"{100 + at},{buses.names[bus]},,,{KINDS[at % 5]},note {at}\n"
        for at, bus in enumerate(ends)
    ]
    rows[2] = f"102,,{buses.x[ends[2]]},{buses.y[ends[2]]},Wire down,by position\n"
    rows[3] = f"103,{buses.names[ends[3]]},,,,not assessed\n"
    rows[4] = "104,nowhere,,,Wire down,wrong pole\n"
    return HEADER + "".join(rows[:30]), HEADER + "".join(rows[30:]), buses.names[ends[29]]


def load(page, path, text):
    path.write_text(text)
    page.settled().find("#file-input").send_keys(str(path))
    page.shows("#report-dialog", path.name)
    report = page.text("#report-dialog")
    page.press("Done", within="#report-dialog")
    return report


def look_up(page, name):
    page.type(".search input", name)
    page.find("#search-results li")
    page.keys(Keys.ENTER)


def add_crews(page, count, kind, when=""):
    page.press("More crews")
    page.type('[name="count"]', count)
    Select(page.find('[name="crew_kind"]')).select_by_visible_text(kind)
    page.type('[name="from"]', when + Keys.ENTER)
    page.settled()


def test_the_storm_room(page, tmp_path, downloaded):
    feeder = gridmend.load("ieee123").feeder
    first, later, small_load = sheets(feeder)
    page.open("ieee123", basis="kw", crews=6, time_limit=0.5)
    page.run(SET_START, "2026-09-14T06:00")
    page.shows(".transport", "Mon 06:00")
    report = load(page, tmp_path / "tickets.csv", first)
    assert "ticket '104' is not placed" in report
    assert "no estimate for ticket '103'" in report

    page.press("Settle them")
    page.find('#tickets-grid [row-index="0"] [col-id="check"]').click()
    page.press("Click its line")
    page.run("Gridmend.app.stage.viewport.fit()")
    page.click_map("line", feeder.lines.names[10])
    page.until(lambda: not page.settings["unplaced"])

    page.type("#set-shift", "16")
    page.until(lambda: page.settings["shift"] == 16)
    add_crews(page, "2", "Tree")
    page.shows("#headline", "6 line and 2 tree crews")

    look_up(page, small_load)
    page.type('[data-edit="label"] input', "Hospital" + Keys.ENTER)
    page.shows("#selection-card", "Hospital")
    page.finished().type('[data-edit="restore_by"] input', "Mon 20:00" + Keys.ENTER)
    page.finished().shows("#headline", "in time for Mon 20:00")

    page.press("Export")
    page.press("To print")
    assert downloaded("*.html").read_text("utf-8").count("<section>") == 8
    page.press("Close", within="#export-dialog")

    page.type('[data-edit="replan"] input', "16:00" + Keys.ENTER)
    page.shows("#progress-note", "At Mon 16:00")
    before = page.finished().stored
    page.press("Repairs")
    page.find('#repairs-grid [row-index="0"] [col-id="so_far"]').click()
    page.find("#headline h2").click()
    assert page.finished().stored == before
    look_up(page, "Ticket 107")
    page.shows("#selection-card", "note 7")
    under_way = [state.job for state in page.finished().record.placed if state.stage == "under way"]
    for job, mark in zip(under_way, ["done"] * 4 + ["late"], strict=False):
        page.run(
            "Gridmend.app.stage.select(Gridmend.app.stage.network.find('line', arguments[0]))",
            job.line,
        )
        button = f'[data-id="{job.id}"][data-value="{mark}"]'
        page.finished().until(lambda button=button: page.find(button).click() or True)
        page.finished()
    reported = [state for state in page.record.placed if state.is_reported]
    assert [state.work.finish for state in reported if state.stage == "done"] == [10] * 4
    assert sum(state.is_late for state in reported) == 1
    assert "Added (3)" in load(page, tmp_path / "more.csv", later)
    add_crews(page, "4", "Line", "20:00")
    page.shows("#answer-works", "4 come at Mon 20:00")
    page.finished().shows("#headline", "Orders change for")

    last = page.run(
        "const {busHours, network} = Gridmend.app.stage.restoration;"
        "return network.buses.name[busHours.indexOf(Math.max(...busHours.filter(Number.isFinite)))]"
    )
    look_up(page, last)
    page.shows("#selection-card", "is 90% sure to be back by")

    before = page.stored
    assert page.reload().stored == before
    page.type('[data-edit="replan"] input', "Tue 07:00" + Keys.ENTER)
    page.shows("#progress-note", "At Tue 07:00")
