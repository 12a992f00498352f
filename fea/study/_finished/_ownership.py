"""Which files in a folder knitfea wrote. A name proves nothing, so each is known by its content."""

import re
from collections.abc import Iterator
from pathlib import Path

ARCHIVE, TABLE, REPORT = "results.npz", "results.csv", "report.html"
SPARE_TABLE = "results.new.csv"
NAMES = ARCHIVE, "results.json", TABLE, SPARE_TABLE, REPORT

_FIELD = re.compile(
    r"\d+(-.*)?\.\w+\.(static\.vtu|(service-)?envelope\.vtu|(impact|service)(\.pvd|/\d+\.vtu))"
)
_HEAD, _ZIP_HEADER = 200_000, 30  # bytes
# How the files of every release begin.
_BEGINNINGS = {
    ".json": rb'\{\s*"format": \d+,\s*"study": "',
    ".csv": rb"(\xef\xbb\xbf)?name,[^\n]*,speed_limit_check,passed,checks,[a-z_,]*\r?\n",
    ".html": rb'(?s)\s*<!DOCTYPE html>.{0,600}(<meta name="generator" content="knitfea|'
    rb"content=\"default-src 'none';.*<section id=\"verdict\")",
    ".pvd": rb'(?s).{0,200}<Collection><DataSet timestep="[^"]*" file="[^"]*\.(impact|service)/\d+',
    ".vtu": rb"(?s).{0,300}<!--This file was created by meshio",
}


def written_by_knitfea(path: Path) -> bool:
    """Whether a result file is knitfea's own. An empty one counts too: nothing is lost with it."""
    if path.is_symlink() or not path.is_file():
        return False
    try:
        with path.open("rb") as file:
            head = file.read(_HEAD)
    except OSError:
        return False
    if path.suffix == ".npz":
        # The first member's name lies at the start, so a file that was cut short is known too.
        return not head or head[_ZIP_HEADER:].startswith(b"document.json")
    # A report may have been given any name.
    return not head or bool(re.match(_BEGINNINGS.get(path.suffix, _BEGINNINGS[".html"]), head))


def own_files(folder: Path) -> Iterator[Path]:
    """Those of the study that a folder holds, with the archive first."""
    fields = folder / "fields"
    found = sorted({*fields.glob("*"), *fields.glob("*/*")})
    named = [file for file in found if _FIELD.fullmatch(file.relative_to(fields).as_posix())]
    return filter(written_by_knitfea, [*(folder / name for name in NAMES), *named])
