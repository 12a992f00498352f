"""One file of a deck as text. Its comments and titles may be in any encoding."""

import codecs
import re
import unicodedata
from pathlib import Path

from geometry._base import InputError, read_text, warn_user

_PROSE = {
    "inp": re.compile(rb"^[ \t]*\*\*.*|^[ \t]*\*HEADING.*(?:\n(?![ \t]*\*).*)*", re.I | re.M),
    # HyperMesh keeps the names of sets and properties in comments.
    "bdf": re.compile(
        rb"\$(?!HMSET|HMNAME +PROP).*|^[ \t]*(?:TITLE|SUBT|LABEL|ID ).*", re.I | re.M
    ),
}
_ARCHIVES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def deck_text(path: Path, form: str, most_bytes: int) -> str:
    """Only a name that is not UTF-8 needs its code page found, and draws a warning."""
    try:
        with path.open("rb") as file:
            data = file.read(most_bytes + 1)
    except (OSError, ValueError):
        return read_text(path, most_bytes)
    if len(data) > most_bytes or b"\0" in data or data.startswith(_ARCHIVES) or _is_utf8(data):
        return read_text(path, most_bytes)
    data = re.sub(rb"\r+\n|\r", b"\n", data.removeprefix(codecs.BOM_UTF8).rstrip(b"\x1a"))
    if _is_utf8(_PROSE[form].sub(b"", data)):
        return unicodedata.normalize("NFC", data.decode(errors="replace"))
    try:
        return read_text(path, most_bytes)
    except InputError:
        advice = f"{path.name}: names that are not UTF-8 may be garbled; save the file as UTF-8"
        warn_user(advice)
    # Latin-1 keeps different names different.
    lines = data.split(b"\n")
    return "\n".join(line.decode("utf-8" if _is_utf8(line) else "latin-1") for line in lines)


def _is_utf8(data: bytes) -> bool:
    try:
        data.decode()
    except UnicodeDecodeError:
        return False
    return True
