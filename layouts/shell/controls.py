"""Which settings have a control, and what each control shows for a study."""

from operator import attrgetter

from gridmend import Study
from gridmend.analyses.losses import real_load
from gridmend.hardening.money import USUAL_PRICE_PER_KWH
from gridmend.output.wording import when
from gridmend.planning.commitments import locks_next_jobs
from gridmend.planning.effort import budget_of
from gridmend.uncertainty.distributions import DISTRIBUTIONS
from layouts import ids
from layouts.parts import Json, choices

BASES = {
    "kw": "Load (kW)",
    "customers": "Customers",
    "weight": "Given weights",
    "equal": "Every bus alike",
}
SWITCH_MODES = {"all": "Every line", "listed": "As built", "custom": "My own"}
GROUPS = {
    "": "time_zone ticket_metres least_gain lock_next "
    "crews shift more_crews kw_per_customer basis switches start_time method effort time_limit seed "
    "km_per_unit ties limits "
    "max_loading min_voltage load_factor",
    "catalogue-": "pole wire tree crossarm transformer unknown",
    "driving-": "enabled speed_kmh detour",
    "uncertainty-": "distribution cv policy runs",
    "hardening-": "question threat budget method new_switches outage_cost storms_per_year lifetime "
    "discount_percent",
    "case-": "climate_name currency crew_hour_cost switch_cost switch_life_years switch_upkeep storms",
    "storm-": "shape peak_speed width_km median_speed dispersion span_m hours_per_pole storms "
    "pole_curve span_curve hours_per_span gust_factor tower_median_speed tower_span_m hours_per_tower",
}
SETTINGS = tuple(group + name for group, names in GROUPS.items() for name in names.split())
"""A dash goes into a group of settings."""


def control_properties(study: Study) -> dict[str, Json]:
    """By id."""
    settings, ground = study.settings, study.ground
    values = {path: attrgetter(path.replace("-", "."))(settings) for path in SETTINGS}
    controls = {path: {"value": "" if value is None else value} for path, value in values.items()}

    def unless_set(path: str, usual: float, otherwise: str) -> None:
        controls[path] |= {
            "placeholder": f"{usual:.3g}" if usual else otherwise,
            "disabled": not usual,
        }

    controls["crews"] = {
        "value": settings.crews,
        "disabled": study.roster.has_names,
    }
    controls["basis"]["data"] = choices({name: BASES[name] for name in study.bases})
    if study.estimates_customers:
        controls["basis"]["data"] = choices(
            {
                name: BASES[name] + (" (estimated)" if name == "customers" else "")
                for name in study.bases
            }
        )
    controls["kw_per_customer"]["display"] = (
        "block" if study.built.buses.customers is None and "kw" in study.bases else "none"
    )
    controls["driving-enabled"]["value"] = "on" if settings.driving.enabled else "off"
    # With a table of times, these serve only for its gaps, and only on a map that is to scale.
    is_unused = ground.is_assumed and study.built.travel_source is not None
    for path in ("driving-speed_kmh", "driving-detour"):
        controls[path]["disabled"] = is_unused
    controls["lock_next"]["value"] = "on" if locks_next_jobs(study) else "off"
    controls["start_time"]["value"] = settings.start_time[:16]
    for path in ("max_loading", "min_voltage", "load_factor"):
        controls[path]["disabled"] = settings.limits == "off"
    controls["storm-width_km"]["disabled"] = settings.storm.shape in ("uniform", "none")
    controls["storm-peak_speed"]["disabled"] = settings.storm.shape == "none"
    for path in ("storm-median_speed", "storm-dispersion"):
        controls[path]["disabled"] = settings.storm.pole_curve == "quanta"
    unit, is_case = real_load(study)[1], settings.hardening.question == "case"
    usual_price = "by class" if is_case else f"{USUAL_PRICE_PER_KWH:g}"
    controls["hardening-outage_cost"] |= {
        "label": f"Flat price for each {unit}",
        "placeholder": usual_price if unit == "kWh" else "give one",
    }
    unless_set("effort", round(budget_of(study).seconds, 1), "none")
    controls["time_limit"] |= {"placeholder": "none", "disabled": controls["effort"]["disabled"]}
    unless_set("uncertainty-cv", DISTRIBUTIONS[settings.uncertainty.distribution].usual_cv, "fixed")
    unless_set("km_per_unit", 0 if ground.on_earth else ground.km_per_unit, "known")
    now = when(study, settings.now).removeprefix("hour ") if study.record.is_running else ""
    return {ids.setting(path): own for path, own in controls.items()} | {
        ids.NOW: {"value": now, "placeholder": "16:00" if settings.start_time else "hour"}
    }
