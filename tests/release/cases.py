"""The commands and calls whose answers were recorded from the latest release.

A record holds its own cases, so these need only cover what earlier records do not.

A case's name is its command line. How far its figures must hold is one of:

- SAME: nothing is searched or the optimum is proved, so every figure stays.
- SEARCHED: a search may find another plan, but not one that is noticeably worse.
- SHAPE: the release's figures were wrong, so only the keys stay.
"""

SAME, SEARCHED, SHAPE = "same", "searched", "shape"

FILES = {
    "town.csv": "line,from,to,customers,kw,normally_open,amps,kv,x,y,area\n"
    "a,S,A,10,40,,400,12,1,0,North\nb,A,B,25,90,,400,12,2,1,North\nc,B,C,80,300,,200,12,3,3,North\n"
    "d,S,D,5,20,,400,12,0,2,South\ne,D,E,40,150,,200,12,1,4,South\nf,C,E,,,yes,20,12,,,\n"
    "g,D,F,12,50,,200,12,-2,3,South\nh,A,G,3,10,,200,12,2,-2,North\n",
    "tickets.csv": "ticket,line,x,y,damage,count,repair_hours,notes,Assessor\n"
    "101,a,,,Broken pole,1,,Blocks the road,JS\n102,b,,,Fallen tree,2,,,\n102,b,,,Wire down,1,,,\n"
    "103,c,,,Wire down,1,2-4,,\n104,d,,,Crossarm,1,3,,\n105,g,,,Transformer,1,5.5,Rear lot,\n"
    "106,h,,,,,,,\n107,,40,40,Broken pole,1,,Far away,\n",
    "newer.csv": "ticket,line,damage,repair_hours\n105,g,Transformer,7\n108,e,Wire down,1.5\n",
    "roster.csv": "crew,kind,depot,from_hour,until_hour,shift_start,shift_hours\n"
    "Truck 1,line,,,,,16\nTruck 2,line,D,,30,2,12\nLoaned,line,,9,,,\nSaws,tree,,,,,16\n",
    "progress.csv": "ticket,status,crew,start,finish,hours_left\n"
    "101,done,Truck 1,0,4.5,\n104,under way,Truck 2,3,,1.5\n",
    "odd.csv": "Tramo,Origen,Destino,Carga\nL1,S,A,10\nL2,A,B,30\nL3,A,C,5\n",
    "odd-damage.csv": "line,repair_hours\nL1,2\nL3,4\n",
}

QUICK = "--method conversion"
CLOCK = "--start 2026-09-14T06:00 --time-zone America/Chicago"
TICKETS = "town.csv --damage tickets.csv"
ROSTERED = f"{TICKETS} --roster roster.csv"
DRIVEN = f"{ROSTERED} --speed 10 --scale 3"

MAPPINGS = {
    "odd-columns.json": (
        "odd.csv",
        {
            "role": "lines",
            "columns": {"line": "Tramo", "from": "Origen", "to": "Destino", "kw": "Carga"},
        },
    ),
}
"""By the name of each saved column mapping: the file that it is for, and what a user changed."""

COMMANDS = {
    f"inspect {TICKETS}": SAME,
    f"plan odd.csv {QUICK} --columns odd-columns.json --damage odd-damage.csv": SAME,
    # Rosters and tickets
    f"plan {TICKETS} {QUICK} --crews 2 --shift 10": SAME,
    f"plan {ROSTERED} {QUICK}": SAME,
    f"plan {DRIVEN} {QUICK} {CLOCK}": SAME,
    f"plan {DRIVEN}": SEARCHED,
    f"plan {TICKETS} {QUICK} --add-crews 2 3": SAME,
    f"plan {TICKETS} {QUICK} --crews 2 --label G Clinic --restore-by G 9": SAME,
    f"plan ieee123 {QUICK} --speed 5 --depot 60 --shift 16": SAME,
    # Ties within their limits
    f"plan {ROSTERED} {QUICK} --ties best": SAME,
    f"plan {TICKETS} --crews 2 --ties best": SEARCHED,
    "plan ieee123 --ties best": SEARCHED,
    # In mid-storm
    f"plan {DRIVEN} {QUICK} --now 6": SAME,
    f"plan {ROSTERED} {QUICK} {CLOCK} --now 11:00 --found newer.csv --add-crews 1 14:00": SAME,
    f"plan {ROSTERED} {QUICK} --now 5 --status progress.csv": SAME,
    f"plan {TICKETS} {QUICK} --crews 2 --now 1 --mark 101 6": SAME,
    f"plan {TICKETS} {QUICK} --crews 2 --now 1 --mark 101 late --mark 106 late": SAME,
    f"plan {ROSTERED} {QUICK} --ties best --now 7": SAME,
    f"plan {ROSTERED} --now 3": SEARCHED,
    # Analyses
    f"estimates {ROSTERED} {QUICK} {CLOCK}": SAME,
    f"estimates {ROSTERED} {QUICK} --now 5 --status progress.csv --bus C": SAME,
    f"simulate {DRIVEN} --policy conversion --runs 200 --now 6": SAME,
    f"compare {TICKETS} --crews 2": SEARCHED,
    "risk ieee123 --storms 40 --seed 3": SAME,
    "risk ieee123 --storms 20 --spans quanta --shift 16 --crews-from 24 6": SAME,
    "harden ieee123 --threat storm --method option2 --storms 40 --outage-cost 3": SAME,
    "case ieee13 --budget 80000 --gust 35 5 --gust 45 25 --storms 100": SAME,
    "case ieee34 --budget 400000 --climate inland --storms 60 --currency EUR": SAME,
}

SAVED = {
    "tickets": f"{DRIVEN} {CLOCK} --label G Clinic --restore-first G --kw-per-customer 4",
    "assumed": f"{DRIVEN} {CLOCK} --now 12:00 --found newer.csv",
    "reported": f"{ROSTERED} --now 5 --status progress.csv --add-crews 1 8",
    "marked": f"{TICKETS} --crews 2 --crews-from 9 3 --now 1 --mark 101 6",
    "switched": f"{ROSTERED} --ties best --rating f 30 --now 7",
}
"""Studies that the release saved with the quick method, by the name of their file."""

ON_SAVED = {
    **{f"plan {name}.json": SAME for name in SAVED},
    "plan assumed.json --now 20:00": SAME,
    "plan switched.json --now 12": SAME,
    "estimates reported.json": SAME,
    "simulate marked.json --policy conversion --runs 100": SAME,
    "risk assumed.json --storms 20": SAME,
    "case tickets.json --budget 300000 --storms 40": SAME,
}

EXPORTS = (
    f"export {DRIVEN} {QUICK} {CLOCK}",
    "export reported.json",
    "export assumed.json --table buses",
    "export reported.json --table crews",
    "export reported.json --table areas",
    "export switched.json --table switching",
    f"export {ROSTERED} {QUICK} --table estimates",
    *(f"template {kind}" for kind in ("tickets", "roster")),
)
"""Commands that write a CSV file."""

_TICKETS = "gridmend.load('town.csv', damage='tickets.csv', roster='roster.csv')"
_PLAN = f"gridmend.plan({_TICKETS}, method='conversion')"
_CREWS = "gridmend.load('ieee13').edit(crews=2, crew_changes=[(3, 4), (8, 1)])"

MEMBERS = {
    _TICKETS: "with_more_crews settings.jobs settings.unplaced settings.roster settings.damage "
    "settings.catalogue.pole settings.labels settings.restore_by settings.restore_first "
    "settings.least_gain settings.ticket_metres settings.basis settings.kw_per_customer "
    "settings.weights settings.priority settings.switches settings.custom_switches settings.crews "
    "settings.method settings.time_limit settings.seed settings.own_order settings.start_time "
    "settings.time_zone settings.shift settings.depots settings.ties settings.added_ties "
    "settings.limits settings.max_loading settings.min_voltage settings.load_factor "
    "settings.ratings settings.driving.speed_kmh settings.crew_changes settings.km_per_unit "
    "settings.uncertainty.runs settings.storm.peak_speed settings.hardening.budget "
    "settings.hardening.lifetime settings.hardening.forced settings.hardening.new_switches "
    "settings.case.currency settings.options",
    f"{_TICKETS}.settings.jobs[0]": "line hours crew_kind ticket damage count notes position",
    f"{_TICKETS}.settings.roster[1]": "crew kind depot from_hour until_hour shift_start shift_hours",
    f"gridmend.replan({_PLAN}, 2, found='newer.csv')": "changed_orders electrical_check.level "
    "electrical_check.violations harm_ignoring_limits harm_ignoring_deadlines",
    f"gridmend.replan({_PLAN}, 2, found='newer.csv').changed_orders[0]": "line job change crew",
    f"{_PLAN}.repairs[0]": "ticket job hours crew_name crew_kind",
    f"gridmend.estimates({_PLAN})": "storm.p50 storm.p90 storm.all_back_p90 areas bus",
    f"gridmend.more_crews({_TICKETS}, 1)": "count harm finish arrivals offers",
    "gridmend.hardening_case('ieee13', budget=5e4, storms=20)": "budget cost currency warnings "
    "projects outages customer_hours harm loss money break_even_price by_wind by_area "
    "sensitivity margins storms training_storms",
}
"""The documented members of what each expression gives."""

VALUES = (
    f"{_TICKETS}.settings.damage",
    f"[job.ticket for job in {_TICKETS}.settings.jobs]",
    f"[job.hours for job in {_TICKETS}.edit(catalogue={{'pole': 6}}).settings.unplaced]",
    f"{_TICKETS}.edit(damage={{'b': 13, 'e': [1, 2]}}).settings.damage",
    f"[job.hours for job in {_TICKETS}.edit(damage={{'b': 13, 'e': [1, 2]}}).settings.jobs]",
    "gridmend.load('town.csv').edit(jobs=[{'line': 'a', 'hours': 2, 'crew_kind': 'tree'}, "
    "{'line': 'a', 'hours': 1}]).settings.damage",
    f"[crew.crew for crew in {_TICKETS}.with_more_crews(2, 5, 'tree').settings.roster]",
    f"len({_TICKETS}.edit(crews=3).settings.roster)",
    f"{_CREWS}.settings.crews",
    f"{_CREWS}.settings.crew_changes",
    f"len({_CREWS}.settings.roster)",
    f"[crew.from_hour for crew in {_CREWS}.with_more_crews(1, 6).settings.roster]",
    f"gridmend.replan({_PLAN}, 2, mark={{'101': 'done'}}).study.settings.damage",
    f"gridmend.replan({_PLAN}, 5, status='progress.csv', found={{'e': 2}}).restoration_hours",
)
"""Expressions whose value stays the same."""
