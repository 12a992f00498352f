"""A user's file: its format, its contents, and the mistakes of reading it."""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TypeAlias

from geometry._base import AdviceWarning, InputError, read_text, unknown_name

PathName: TypeAlias = str | PathLike[str]

MOST_BYTES = 256_000_000
CAD_FORMATS = {".dxf": "dxf", ".step": "step", ".stp": "step"}
MESH_FORMATS = {".msh": "msh", ".inp": "inp", ".vtu": "vtu", ".bdf": "bdf", ".nas": "bdf"}

_INCLUDE = re.compile(
    r'^[ \t]*\*INCLUDE[ \t]*,[ \t]*INPUT[ \t]*=[ \t]*"?(.*?)"?[ \t]*$', re.I | re.M
)
_MOST_INCLUDES = 100


def format_of(path: Path, formats: dict[str, str]) -> str:
    """The format that the file's suffix stands for."""
    if path.suffix.lower() not in formats:
        raise InputError(f"{path.name}: {unknown_name('file type', path.suffix, formats)}")
    return formats[path.suffix.lower()]


def read_bytes(path: Path) -> bytes:
    """The whole file."""
    try:
        if not path.is_file():
            raise InputError(f"there is no file {path}")
        if not (size := path.stat().st_size):
            raise InputError(f"{path} is empty")
        if size > MOST_BYTES:
            raise InputError(f"{path} is larger than the limit of {MOST_BYTES / 1e6:g} MB")
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None


def write_bytes(path: Path, data: bytes) -> Path:
    """Write a file, and the folders that lead to it."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(data)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None
    return path


def read_deck(path: Path) -> str:
    """An .inp file's text with all that it includes, which must lie in or below its folder."""
    text, folder = read_text(path, MOST_BYTES), path.resolve().parent
    for _ in range(_MOST_INCLUDES):
        found = _INCLUDE.search(text)
        if not found:
            return text
        included = (folder / found[1].replace("\\", "/")).resolve()
        if not included.is_relative_to(folder):
            raise InputError(f"{path.name} includes {found[1]}, which lies outside its folder")
        inner = read_text(included, max(MOST_BYTES - len(text), 0)).rstrip("\n")
        text = text[: found.start()] + inner + text[found.end() :]
    raise InputError(f"{path.name} includes itself, or more than {_MOST_INCLUDES} files")


@contextmanager
def plain_file(suffix: str, data: bytes = b"") -> Iterator[Path]:
    """A temporary file with a plain name, since compiled libraries stumble over others."""
    with TemporaryDirectory() as folder:
        yield write_bytes(Path(folder, "part").with_suffix(suffix), data)


def advise(path: Path, message: str) -> None:
    """Warn of something in a file."""
    warnings.warn(f"{path.name}: {message}", AdviceWarning, stacklevel=3)


def tally(counts: dict[str, int]) -> str:
    """Write "2 TEXT, 1 HATCH"."""
    return ", ".join(f"{count} {name}" for name, count in counts.items())
