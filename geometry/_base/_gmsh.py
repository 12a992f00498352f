"""The one door to gmsh, whose state is global."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from geometry._base._errors import AnalysisError
from geometry._base._process_state import locale_unchanged, process_unchanged

# gmsh and METIS draw on the C library's one random generator, so they must take turns to repeat.
GMSH_LOCK = threading.RLock()


def load_gmsh() -> Any:
    """Import gmsh on first use: it is slow to load, and needs system libraries."""
    try:
        import gmsh
    except OSError as error:
        raise AnalysisError(
            f"gmsh cannot load a system library ({error}). On Debian or Ubuntu, run: sudo apt-get "
            "install libglu1-mesa libgl1 libxcursor1 libxft2 libxinerama1 libxrender1 libgomp1"
        ) from error
    return gmsh


@contextmanager
def gmsh_model(task: str) -> Iterator[Any]:
    """Open an empty model with default options, and report gmsh's failures as those of `task`."""
    gmsh = load_gmsh()
    # gmsh reads and writes numbers in the C locale, which it sets and must keep while it works.
    with GMSH_LOCK, locale_unchanged():
        if gmsh.isInitialized():
            raise AnalysisError(f"cannot {task} while gmsh is in use: call gmsh.finalize() first")
        with process_unchanged():
            gmsh.initialize(readConfigFiles=False, interruptible=False)
        try:
            gmsh.option.setNumber("General.Terminal", 0)
            yield gmsh
        except Exception as error:
            # gmsh raises plain Exception; any subclass comes from other code.
            if type(error) is not Exception:
                raise
            raise AnalysisError(f"gmsh could not {task}: {error}") from error
        finally:
            with process_unchanged():
                gmsh.finalize()
