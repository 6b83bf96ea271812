"""Numbers with decimal commas and thousands separators."""

import re
import unicodedata
from collections.abc import Iterable

SPACING = re.compile(r"(?<=\d)[\s'’](?=\d{3}(?!\d))")
CURRENCY = re.compile(r"[$€£¥]\s*|(?<!\s)\s*[$€£¥]")
EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
"""One separator before three digits may be a decimal mark or a thousands separator."""
PLAIN = re.compile(r"-?\d+(\.(\d{1,2}|\d{4,}))?", re.ASCII)
"""Most cells hold one of these, which has only one reading and needs no tidying."""
WHOLE_WITH_POINT = re.compile(r"\d+\.0")


def _form(mark: str, group: str) -> re.Pattern[str]:
    whole = rf"(\d*|[1-9]\d{{0,2}}([{group}]\d{{2,3}})*[{group}]\d{{3}})"
    return re.compile(rf"[+-]?(?=[{mark}]?\d){whole}([{mark}]\d*)?([eE][+-]?\d+)?", re.ASCII)


FORMS = {".": _form(".", ","), ",": _form(",", ".")}


def bare(text: str) -> str:
    text = unicodedata.normalize("NFKC", text)
    return CURRENCY.sub("", SPACING.sub("", text)).replace("−", "-")


def without_point(text: str) -> str:
    """Data frames save 101 as 101.0 when its column has a gap."""
    return text[:-2] if WHOLE_WITH_POINT.fullmatch(text) else text


def decimal_marks(cells: Iterable[object]) -> set[str]:
    """The decimal marks that these cells show beyond doubt."""
    marks = set()
    for cell in cells:
        if not isinstance(cell, str) or not ("," in cell or "." in cell):
            continue
        if PLAIN.fullmatch(cell):
            marks.add(".")
        else:
            fitting = [mark for mark, form in FORMS.items() if form.fullmatch(bare(cell))]
            if len(fitting) == 1:
                marks.add(fitting[0])
    return marks


def parse(text: str, mark: str) -> float | None:
    """The number, read with this decimal mark where it could have either."""
    for tried in (mark, *FORMS):
        if FORMS[tried].fullmatch(text):
            return float(text.replace("," if tried == "." else ".", "").replace(",", "."))
    return None
