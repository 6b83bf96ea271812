"""JSON from a stranger."""

import json
from typing import Any

from gridmend.basics.errors import InputError, quoted
from gridmend.formats.tally import Count


def parse_json(name: str, text: str, values: Count) -> Any:
    if not text or text.isspace():
        raise InputError(f"{name} is empty.")
    # A value costs up to thirty times its text in memory, so they are counted before they are built.
    values.add(name, sum(map(text.count, ",[{")))
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        near = quoted(" ".join(text[error.pos : error.pos + 20].split()))
        cause = f"line {error.lineno}: this is not valid JSON: {error.msg}, at {near}"
        raise InputError(f"{name}, {cause}.") from None
    except (RecursionError, ValueError):
        raise InputError(f"{name}: the JSON is nested too deeply or holds a huge number.") from None
