"""Users' text, kept as text on a terminal, in a spreadsheet and in a file's name."""

import re
import unicodedata

from geometry import heel_for_butt

_BIDIRECTIONAL_CONTROLS = "\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069"


def printable(text: str) -> str:
    """Spell out whatever would move a terminal's cursor, colour it or reorder its line."""
    return "".join(
        ascii(letter)[1:-1]
        if unicodedata.category(letter) in ("Cc", "Cs", "Zl", "Zp")
        or letter in _BIDIRECTIONAL_CONTROLS
        else letter
        for letter in text
    )


def spreadsheet_text(text: str) -> str:
    """Disarm a cell that a spreadsheet would take for a formula, by a leading apostrophe."""
    # Where the list separator is a semicolon, a spreadsheet starts a new cell after each one.
    return re.sub(r"(^|;)(?=[\s\"]*[=+\-@＝＋－＠])", r"\1'", printable(text))


def file_stem(number: int, name: str) -> str:
    """The number keeps alike names apart, and clear of the names that Windows reserves."""
    words = "-".join(re.findall(r"[^\W_]+", unicodedata.normalize("NFC", name)))
    return f"{number:02d}-{words[:40]}".rstrip("-")


def folded(name: str, joiner: str = "-") -> str:
    """The form in which keys and kinds are matched: any case, any joiner, "butt" for "heel"."""
    joined = re.sub(r"[\s_-]+", joiner, name.strip().casefold())
    return heel_for_butt(joined)
