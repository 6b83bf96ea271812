"""Bytes as text, in whichever encoding they were saved."""

import codecs
import io
import re
import unicodedata
from collections.abc import Iterator

from gridmend.basics.errors import InputError
from gridmend.basics.limits import LONGEST_TEXT_LINE
from gridmend.formats.report import Report

MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
WESTERN = "cp1252"
WESTERN_SIGNS = "°±µ²³–—‘’“”€£\N{NO-BREAK SPACE}·×§©®…"
CODE_PAGES = [
    "cp1250",
    "cp1251",
    "cp1253",
    "cp1254",
    "cp1257",
    "cp932",
    "gbk",
    "cp949",
    "mac_roman",
]
SAMPLE_BYTES = 200_000
ACCENTED = re.compile(r"[\x00-\x7f]?[^\x00-\x7f]{1,200}")
"""A short run, since the time to put accents in order grows as the square of their number."""
INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u2060\x1a]+")


def decode(name: str, content: bytes, report: Report, strict: bool = True) -> str:
    """Unless `strict`, UTF-8 with stray bytes is read as a code page, which loses nothing."""
    encoding = _marked_encoding(content)
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding or (strict and _is_mostly_utf8(content)):
            line = content.count(b"\n", 0, error.start) + 1
            raise InputError(
                f"{name}, line {line}: a byte here is not {encoding or 'utf-8'}, as the rest is."
            ) from None
        encoding = _code_page(content)
        text = content.decode(encoding, errors="replace")
        if not text.isascii():
            report.warnings.append(
                f"{name} is not Unicode, and was read as code page {encoding}. "
                "If names look wrong, save it as UTF-8."
            )
    # Old exporters leave a stray NUL here and there, but a binary file starts with them.
    if text[:100].rstrip("\0").count("\0") > 1 or text.startswith(("\0", "%PDF")):
        raise InputError(f"{name}: this is not a text file, or a kind that Gridmend reads.")
    return tidied(text.replace("\0", ""))


def tidied(text: str) -> str:
    """Without the differences that cannot be seen."""
    if text.isascii():
        return text.rstrip("\x1a")
    visible = INVISIBLE.sub("", text).replace("\xa0", " ")
    return ACCENTED.sub(lambda run: unicodedata.normalize("NFC", run[0]), visible)


def lines_of(name: str, text: str) -> Iterator[str]:
    """With their endings, a block at a time, so that a reader who stops early has split no more."""
    at = 0
    while at < len(text):
        block = text[at : at + LONGEST_TEXT_LINE]
        lines = io.StringIO(block, newline="").readlines()
        at += len(block)
        if at < len(text):
            if len(lines) == 1:
                raise InputError(
                    f"{name}: a row has over {LONGEST_TEXT_LINE:,} characters, which is the limit."
                )
            at -= len(lines.pop())  # It may go on in the next block.
        yield from lines


def _marked_encoding(content: bytes) -> str | None:
    for mark, encoding in MARKS:
        if content.startswith(mark):
            return encoding
    head = content[:200]
    for encoding, high_bytes in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if high_bytes.count(0) > 0.6 * len(high_bytes):
            return encoding
    return None


def _is_mostly_utf8(content: bytes) -> bool:
    text = content.decode("utf-8", errors="replace")
    faults = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", errors="ignore")) - faults > 2 * faults


def _code_page(content: bytes) -> str:
    """Western, if that gives words that look Western. A few names are too little to detect from."""
    western = content[:SAMPLE_BYTES].decode(WESTERN, errors="replace")
    unusual = [at for at, sign in enumerate(western) if not sign.isascii()]
    odd = sum(
        not (western[at].isalpha() or western[at] in WESTERN_SIGNS)
        or not any(sign.isascii() for sign in western[at : at + 3])
        for at in unusual
    )
    if odd <= 0.1 * len(unusual):
        return WESTERN
    from charset_normalizer import from_bytes

    best = from_bytes(content[:SAMPLE_BYTES], cp_isolation=[WESTERN, *CODE_PAGES]).best()
    return best.encoding if best else WESTERN
