"""Loadings and voltages as the map colours them. Each value is sent as one byte, of which 0 is none."""

from base64 import b64encode

import numpy as np

from gridmend import Study
from gridmend.analyses.flows import Flows
from gridmend.basics.arrays import Floats
from layouts.content import GRADES
from layouts.parts import Json

EASY, UNKNOWN, PAST_THE_LIMIT = "#1f8f6b", "#b08968", "#c21fd0"
COLOURS = (EASY, "#8cc152", GRADES[0], GRADES[1], PAST_THE_LIMIT)
LEAST_VOLTS, VOLTS_STEP = 0.6, 0.002


def flow_data(study: Study, flows: Flows) -> Json:
    """Values are rounded towards the limits."""
    options = study.options
    most, least = options.network.max_loading, options.network.min_voltage
    loadings = [round(share * most) for share in (0.4, 0.6, 0.8)] + [most]
    volts = [round(least + margin, 3) for margin in (0.08, 0.05, 0.02, 0)]
    if flows.is_estimate:
        how = "Estimated"
    elif study.feeder.kept_circuit:
        how = "By power flow"
    else:
        how = "By load"
    return {
        "hours": flows.hours,
        "isThinned": flows.is_thinned,
        "loading": _scale(
            np.ceil(100 * flows.loading - 1e-6),
            {"title": "Loading", "least": 0, "step": 1, "unit": "% of its rating", "decimals": 0},
            [f"Up to {limit:g}%" for limit in loadings] + [f"Over {most:g}%"],
            loadings,
            f"{how}, against emergency ratings",
            "No rating",
        ),
        "voltage": _scale(
            np.floor((flows.voltage - LEAST_VOLTS) / VOLTS_STEP),
            {
                "title": "Voltage",
                "least": LEAST_VOLTS,
                "step": VOLTS_STEP,
                "unit": " pu",
                "decimals": 3,
            },
            [f"{limit:.2f} pu or more" for limit in volts] + [f"Under {least:.2f} pu"],
            volts,
            f"{how}, on the lowest phase",
            "Not known",
        ),
    }


def _scale(
    steps: Floats, scale: Json, labels: list[str], limits: list[float], how: str, unknown: str
) -> Json:
    codes = np.nan_to_num(steps.clip(0, 254) + 1).astype(np.uint8)
    return {
        **scale,
        "codes": b64encode(codes.tobytes()).decode(),
        "limits": limits,
        "classes": [*zip(labels, COLOURS, strict=True), (unknown, UNKNOWN)],
        "how": how,
    }
