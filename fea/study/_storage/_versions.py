"""Which code made a result."""

import hashlib
import platform
from collections.abc import Iterable
from contextlib import suppress
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

_PACKAGES = tuple(Path(__file__).parents[3] / name for name in ("geometry", "fea"))
_LIBRARIES = (
    *("knitfea", "numpy", "scipy", "scikit-fem", "gmsh", "numba"),
    *("meshio", "ezdxf", "rainflow"),
)
_COMPUTES_NO_CASE = ("study", "view", "drive", "cli")


def digest_of_sources(files: Iterable[Path]) -> str:
    """Hash source files, alike on every system."""
    digest = hashlib.sha256()
    for file in files:
        with suppress(OSError):
            digest.update(file.read_bytes().replace(b"\r\n", b"\n") + b"\0")
    return digest.hexdigest()[:16]


def installed_versions() -> dict[str, str]:
    """What is on the disk now. "solver" follows every source that a case's result depends on."""
    found = {}
    for name in _LIBRARIES:
        with suppress(PackageNotFoundError):
            found[name] = version(name)
    solver = digest_of_sources(
        file
        for root in _PACKAGES
        for file in sorted(root.rglob("*.py"), key=Path.as_posix)
        if file.relative_to(root).parts[0] not in _COMPUTES_NO_CASE
    )
    return found | {"solver": solver, "python": platform.python_version()}


# Taken now, since an update changes the disk but not the code that this process has loaded.
_LOADED = installed_versions()


def versions() -> dict[str, str]:
    """The solver's version, Python's and those of the libraries that compute, in this process."""
    return dict(_LOADED)


def solver_version() -> str:
    """The version of the solver that this process runs."""
    return _LOADED["solver"]
