"""Which code made a result."""

import hashlib
import platform
from collections.abc import Iterable
from functools import cache
from importlib.metadata import version
from pathlib import Path

_PACKAGES = tuple(Path(__file__).parents[3] / name for name in ("geometry", "fea"))
_LIBRARIES = ("knitfea", "numpy", "scipy", "scikit-fem", "gmsh", "numba", "meshio")
_COMPUTES_NO_CASE = ("study", "view", "drive", "cli")


def digest_of_sources(files: Iterable[Path]) -> str:
    """Hash source files, alike on every system."""
    digest = hashlib.sha256()
    for file in files:
        digest.update(file.read_bytes().replace(b"\r\n", b"\n") + b"\0")
    return digest.hexdigest()[:16]


@cache
def solver_version() -> str:
    """Changes whenever any source that a case's result depends on does."""
    return digest_of_sources(
        file
        for root in _PACKAGES
        for file in sorted(root.rglob("*.py"), key=Path.as_posix)
        if file.relative_to(root).parts[0] not in _COMPUTES_NO_CASE
    )


@cache
def versions() -> dict[str, str]:
    """The solver's version, Python's and those of the libraries that compute."""
    libraries = {name: version(name) for name in _LIBRARIES}
    return libraries | {"solver": solver_version(), "python": platform.python_version()}
