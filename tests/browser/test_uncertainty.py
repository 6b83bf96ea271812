def test_repair_times(page, downloaded):
    page.open("ieee13", basis="kw", damage={"650-632": 0.5, "632-645": 2}, uncertainty={"cv": 0})
    page.press("Uncertainty")
    page.shows("#view-panel", "everyone is back in 2.5 h")
    page.shows("#view-panel", f"{0.5 * 3466 + 2 * 400:,.0f} ± 0")
    page.shows(".overlay-key", "up to 2.5 h")
    page.press("Details")
    page.press("CSV")
    assert "646,,2.5,2.5" in downloaded("*estimates.csv").read_text("utf-8-sig")
    page.type("#set-uncertainty-cv", "0.8")
    page.find("#app.stale")
    page.find("#app:not(.stale)")
    page.press("Bad")
    page.shows(".previewing", "1 in 10 is worse")
    page.choose("set-uncertainty-distribution", "Geometric (whole hours)")
    page.shows("#view-panel", "mean cannot be 0.5")


def test_a_storm_placed_on_the_map(page):
    page.open("ieee13", basis="kw", storm={"peak_speed": 150, "width_km": 0.1, "storms": 20})
    page.press("Uncertainty")
    page.press("Future storms")
    page.press("Place centre")
    page.click_map("line", "671-680")
    page.until(lambda: page.settings["storm"]["shape"] == "centre")
    page.shows("#view-panel", "breaks 1 of the lines")
    page.press("Make one draw the damage")
    # In such a wind, all eight poles of the line fail, and so do its eight spans.
    page.until(lambda: page.settings["damage"] == {"671-680": 8 * 4 + 8 * 2.5})
