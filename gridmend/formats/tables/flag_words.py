"""The words that say yes or no under each kind of flag."""

from gridmend.formats.tables.headers import squeezed

YES = {"yes", "y", "true", "t", "1", "1.0", "x", "✓", "✔"}
NO = {"no", "n", "false", "f", "0", "0.0", "", "-"}
DEVICES = (
    "switch, sw, fuse, fuse cutout, cutout, recloser, rec, breaker, circuit breaker, cb, sectionalizer, "
    "sectionaliser, disconnect, disconnector, isolator, load break, load break switch, lbs, air break, "
    "gang switch, solid blade, tie, manual, automatic, remote, scada, open, closed, nc, n o"
)
OWN_WORDS = {
    "switch": (DEVICES, "none, line, span, conductor, cable, transformer, regulator, jumper, na"),
    "underground": (
        "ug, u, underground, cable, buried, subsurface, submarine, duct, urd",
        "oh, o, overhead, aerial, ohl, pole, line, minor line",
    ),
    "normally_open": (
        "open, o, opened, normally open, tie",
        "closed, close, c, nc, normally closed",
    ),
    "hazard": ("hazard, make safe, live, unsafe, danger", "none, safe, na"),
    "source": ("source, substation, slack, swing, infeed", "load, pq"),
}
_MEANINGS = {
    column: {
        squeezed(word): is_yes
        for is_yes, words in ((True, yes), (False, no))
        for word in words.split(", ")
    }
    for column, (yes, no) in OWN_WORDS.items()
}


def meaning_of(column: str, text: str) -> bool | None:
    """None if the word says neither."""
    if (word := text.casefold()) in YES or word in NO:
        return word in YES
    own = _MEANINGS.get(column, {})
    meaning = own.get(squeezed(word))
    if meaning is None and any(map(str.isdigit, word)):
        # A kind may be followed by its size, as in 'Fuse 65K'.
        return own.get(squeezed(word.split()[0]))
    return meaning
