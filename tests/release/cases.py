"""The commands and calls whose answers are recorded from each release.

A case's name is its command line. How far its figures must hold is one of:

- SAME: nothing is searched or the optimum is proved, so every figure stays.
- SEARCHED: a search may find another plan, but not one that is noticeably worse.
- SHAPE: the release's figures were wrong, so only the keys stay.
"""

SAME, SEARCHED, SHAPE = "same", "searched", "shape"

FILES = {
    "status.csv": "line,status,crew,start,finish,hours_left\n"
    "650-632,done,1,0,2.5,\n632-671,under way,2,0,,1.5\n",
    "found.csv": "line,repair_hours\n671-680,2\n684-611,4\n",
    "damage.csv": "from,to,repair_hours,cv\n632,671,2.5,0.2\n645,646,1.25,\n684,652,6,0.9\n",
    "chances.csv": "line,chance,repair_hours\n650-632,0.3,5\n632-671,0.5,2\n645-646,0.1,\n",
    "options.csv": "line,option,cost,hours_saved\n650-632,brace,4,0.5\n650-632,bury,9,1.8\n"
    "632-671,trim,3,1\n632-645,trim,5,4\n684-611,trim,2,3\n",
    "feeder.csv": "line,from,to,repair_hours,customers,normally_open,x,y\n"
    "a,S,A,2.5,10,,1,0\nb,A,B,9,25,,2,1\nc,B,C,1.5,80,,3,3\nd,S,D,3,5,,0,2\ne,D,E,,40,,1,4\n"
    "f,C,E,,,yes,,\ng,D,F,4,12,,-2,3\nh,A,G,0.75,3,,2,-2\n",
}

RULES = ("conversion", "most-downstream", "most-weight", "weight-per-hour")
TIE = "--add-tie 646 611"
QUICK = "--method conversion"

COMMANDS = {
    **{f"inspect {feeder}": SAME for feeder in ("ieee13", "ieee34", "ieee123", "ieee9500")},
    **{
        f"plan {feeder} --method {rule} --switches {switches}": SAME
        for feeder in ("ieee34", "ieee123", "ieee9500")
        for rule in RULES
        for switches in ("all", "listed")
    },
    "plan ieee13": SEARCHED,
    "plan ieee34 --crews 3 --seed 4": SEARCHED,
    "plan ieee123": SEARCHED,
    "plan ieee123 --crews 5 --switches listed": SEARCHED,
    "plan ieee9500": SEARCHED,
    "plan ieee13 --method exact": SEARCHED,
    "plan ieee123 --method lp": SAME,
    f"plan ieee13 {QUICK} --damage damage.csv": SAME,
    f"plan feeder.csv {QUICK} --crews 2": SAME,
    # Ties
    **{
        f"plan {feeder} {QUICK} --ties {ties}": SAME
        for feeder in ("feeder.csv", f"ieee13 {TIE}", "ieee123", "ieee9500")
        for ties in ("spt", "mst", "wspt")
    },
    f"plan ieee123 {QUICK} --ties spt --switches listed": SAME,
    "plan feeder.csv --crews 2 --ties best": SEARCHED,
    f"plan ieee13 {TIE} --ties best": SEARCHED,
    "plan ieee123 --ties best": SEARCHED,
    "plan ieee9500 --ties best": SEARCHED,
    # Driving and crews
    f"plan ieee123 {QUICK} --speed 5 --depot 60 --detour 1.2": SAME,
    f"plan ieee9500 {QUICK} --speed 25": SAME,
    f"plan feeder.csv {QUICK} --crews 2 --speed 10 --scale 3": SAME,
    "plan feeder.csv --crews 2 --speed 10 --scale 3": SEARCHED,
    "plan ieee34 --speed 20": SEARCHED,
    "plan ieee9500 --speed 25": SEARCHED,
    f"plan ieee123 {QUICK} --crews-from 6 6 --crews-from 15 2": SAME,
    "plan ieee34 --crews-from 6 4 --crews-from 15 1": SEARCHED,
    # Re-planning
    f"plan ieee123 {QUICK} --now 10": SAME,
    f"plan ieee123 {QUICK} --now 10 --speed 5 --ties spt --crews-from 10 5": SAME,
    f"plan ieee13 {QUICK} --now 3 --status status.csv --found found.csv": SAME,
    "plan ieee13 --now 3 --status status.csv --found found.csv": SEARCHED,
    "plan ieee34 --now 9 --speed 20 --crews-from 9 3": SEARCHED,
    # Analyses
    "compare ieee13": SEARCHED,
    "compare feeder.csv --crews 2 --ties best --speed 10 --scale 3": SEARCHED,
    **{
        f"simulate ieee34 --policy conversion --runs 300 --seed 2 --distribution {kind}": SAME
        for kind in ("lognormal", "uniform", "exponential", "geometric")
    },
    "simulate ieee123 --policy lp --cv 0.3 --runs 200 --switches listed": SAME,
    "simulate ieee13 --policy most-weight --damage damage.csv --runs 1500": SAME,
    "simulate ieee13 --every-policy --time-limit 0.5": SEARCHED,
    "risk ieee123 --storms 60 --seed 3": SAME,
    "risk ieee9500 --storms 20 --switches listed --crews 6": SAME,
    "risk ieee123 --wind 50 --track 2000 2000 --width 2 --storms 40": SAME,
    "risk ieee13 --chances chances.csv --storms 100": SAME,
    "harden ieee13 --options options.csv --budget 12 --new-switches 2": SAME,
    "harden ieee13 --options options.csv --budget 12 --method exact --crews 1": SAME,
    **{
        f"harden ieee34 --budget 500000 --method option{number} --storms 40": SAME
        for number in (1, 2, 3)
    },
    "harden ieee123 --threat storm --method option2 --storms 40 --outage-cost 3 --lifetime 20 "
    "--storms-per-year 0.2 --discount 3": SAME,
}

SAVED = {
    "plain": "ieee13 --crews 3 --switches listed --start 2026-09-14T06:00 --options options.csv",
    "field": "feeder.csv --crews 2 --ties spt --add-tie F G --speed 10 --scale 3 --depot A "
    "--crews-from 5 3 --seed 7 --time-limit 2",
    "mid-storm": "feeder.csv --crews 2 --ties spt --speed 10 --scale 3 --now 4 --crews-from 4 3",
}
"""Studies that the release saved with the quick method, by the name of their file."""

ON_SAVED = {
    **{f"plan {name}.json": SAME for name in SAVED},
    "simulate plain.json --policy conversion --runs 100": SAME,
    "harden plain.json --budget 10 --storms 30": SAME,
    # Release e2d277f left ties, driving and progress out of these.
    "simulate mid-storm.json --policy conversion --runs 50": SHAPE,
    "risk field.json --storms 20": SHAPE,
    "harden field.json --storms 20 --method option1": SHAPE,
}

EXPORTS = (
    f"export ieee13 {QUICK} --start 2026-09-14T06:00",
    f"export ieee13 {QUICK} --table buses",
    f"export feeder.csv {QUICK} --ties spt --speed 10 --scale 3",
    f"export feeder.csv {QUICK} --ties spt --table switching",
    *(f"template {kind}" for kind in ("lines", "buses", "damage", "status", "options")),
)
"""Commands that write a CSV file."""

MEMBERS = {
    "gridmend.load('ieee13')": "name notes warnings settings edit with_random_storm "
    "with_thesis_storm with_wind_storm",
    "gridmend.inspect('ieee13')": "name buses lines sources total_kw switches ties damaged_lines "
    "notes warnings",
    "gridmend.replan(gridmend.plan('feeder.csv', ties='spt', method='conversion'), 2)": "study "
    "method crews harm lower_bound gap proved_optimal status seconds finish repairs "
    "restoration_hours critical_hours hours_to resilience curve.hours curve.restored "
    "kwh_not_served customers.customer_minutes customers.saidi customers.saifi customers.caidi "
    "switching harm_with_ties_open harm_ignoring_travel harm_suffered moved_hours",
    "gridmend.plan('feeder.csv', ties='spt').switching[-1]": "hour action line kw",
    "gridmend.plan('ieee13').repairs[0]": "line crew departure start finish energized rho needed",
    "gridmend.compare('feeder.csv')": "plans horizon skipped",
    "gridmend.simulate('ieee13', policy='lp', runs=9)": "expected_harm ci95 percentile worst_tenth "
    "values lower_bound policy policies restoration_hours",
    "gridmend.risk('ieee13', storms=9)": "expected_harm ci95 percentile worst_tenth values "
    "mean_damaged_lines assumptions line_shares",
    "gridmend.harden('ieee13', check=False)": "method budget cost harm_before harm_after "
    "one_crew_harm_before one_crew_harm_after one_crew_lower_bound proved_optimal most_excess "
    "status assumptions money choices",
    "gridmend.site_switches('ieee13', 1)[0]": "line harm_avoided share",
    "gridmend.InputError('Why')": "problems",
}
"""The documented members of what each expression gives."""

VALUES = (
    "gridmend.load('ieee34').with_random_storm(30, 5).settings.damage",
    "gridmend.load('ieee13').with_thesis_storm(5).settings.weights",
    "gridmend.load('ieee34').with_wind_storm(5).settings.damage",
    "gridmend.load('ieee13', damage={'650-632': 2}).settings.damage",
    "gridmend.plan('ieee13', method='own', own_order=['684-611', '632-645']).restoration_hours",
    "gridmend.plan('ieee13', method='conversion', basis='equal', priority={'611': 4}).harm",
    "gridmend.plan('ieee13', method='conversion', switches='custom', custom_switches=['632-671'])"
    ".restoration_hours",
    "gridmend.plan('ieee34', method='conversion', driving={'enabled': True, 'depot': (5, 5)}).harm",
    "gridmend.replan(gridmend.plan('ieee13', method='conversion'), 3, found={'671-680': 2}, "
    "crew_changes=[(3, 4)]).moved_hours",
    "gridmend.simulate('ieee13', policy='conversion', runs=5, line_cv={'650-632': 2}).values",
    "gridmend.risk('ieee34', storms=5, shape='centre', median_speed=50, span_m=60).values",
    "gridmend.harden('ieee13', options='options.csv', budget=14, forced={'650-632': 'bury'}, "
    "forbidden=[('632-671', 'trim')], check=False).harm_after",
)
"""Expressions whose value stays the same."""
