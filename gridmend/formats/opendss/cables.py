"""Whether a line is a cable, and what in the model says so."""

import re
from collections.abc import Mapping

BY_TYPE, BY_DATA, BY_NAME = "linetype", "cable data", "name"
CABLE_PROPERTIES = {"cncable", "cncables", "tscable", "tscables"}
CABLE_TYPE = re.compile("ug(_ts?|_cn?)?")
CODES = {"linecode": "linecode", "geometry": "linegeometry", "spacing": "linespacing"}
CABLE_NAME = re.compile(
    "underground|buried|xlpe|(?<![a-z])(ug[cdl]?|u/g|urd|cable|cn|epr|pilc)(al|cu)?(?![a-z])"
    "|(?<![a-z])(ph?ug|ugcable)"
    "|_db$"  # Direct buried.
)
OVERHEAD_NAME = re.compile("overhead|aerial|spacer|(?<![a-z])(oh[dl]?|acsr)(?![a-z])")


def cable_evidence(
    own: dict[str, str], defined: Mapping[str, dict[str, dict[str, str]]]
) -> tuple[str, str]:
    """What says that it is a cable, or nothing, and its code's name. `own` is in order of setting."""
    keys = list(own)
    key = next((key for key in reversed(keys) if key in CODES), "")
    name = own.get(key, "")
    code = defined[CODES[key]].get(name, {}) if key else {}
    # Of a line's own type and its code's, the one that was set last holds.
    is_code_later = "linetype" in code and key in keys[_position(keys, "linetype") + 1 :]
    if stated := (code if is_code_later else own).get("linetype"):
        return BY_TYPE if CABLE_TYPE.fullmatch(stated) else "", name
    if CABLE_PROPERTIES & {*code, *(own if key in ("spacing", "") else ())}:
        return BY_DATA, name
    has_bare_wires = bool({"wire", "wires"} & {*code, *own})
    is_named = CABLE_NAME.search(name) and not OVERHEAD_NAME.search(name)
    return BY_NAME if is_named and not has_bare_wires else "", name


def _position(keys: list[str], key: str) -> int:
    return keys.index(key) if key in keys else -1
