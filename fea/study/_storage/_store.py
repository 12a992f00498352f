"""Finished cases on disk, one file each, named by a hash of everything that went into them."""

import hashlib
import json
import sys
import time
import uuid
import warnings
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from fea.study._cases import walk
from fea.study._storage._archive import PARTIAL, unpack, write_atomically
from fea.study._storage._codec import encode, is_own
from fea.study._storage._versions import digest_of_sources, versions
from geometry import AdviceWarning, Checked, InputError, Part, design_key

_ABANDONED_AFTER = 3600  # s


def key_of(name: str, inputs: tuple[Any, ...]) -> str:
    """Hash a computation: its inputs, the files and users' code behind them, and the versions."""
    arrays: dict[int, np.ndarray] = {}
    parts = [design_key(p.value)[1:] for _, p in walk(inputs) if isinstance(p.value, Part)]
    code = [_code_of(cls) for cls in users_classes(inputs)]
    document = [name, encode(inputs, arrays), parts, code, versions()]
    digest = hashlib.sha256(json.dumps(document, sort_keys=True).encode())
    for array in arrays.values():
        digest.update(f"{array.dtype}{array.shape}".encode() + array.tobytes())
    return digest.hexdigest()[:40]


def users_classes(inputs: tuple[Any, ...]) -> list[type]:
    """The classes of design among the inputs that do not ship with knitfea."""
    classes = (cls for _, inner in walk(inputs) for cls in type(inner.value).__mro__)
    return [cls for cls in classes if issubclass(cls, Checked) and not is_own(cls)]


@cache
def _code_of(cls: type) -> str:
    """A class with no source file, as in a notebook, is known only until it is defined again."""
    file = Path(getattr(sys.modules.get(cls.__module__), "__file__", None) or "")
    return digest_of_sources([file]) if file.is_file() else uuid.uuid4().hex


class Store:
    """Needs no lock: entries appear by renaming, and two writers of one key write one result."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._failing = False
        for partial in folder.glob(f".*{PARTIAL}"):
            with suppress(OSError):
                if time.time() - partial.stat().st_mtime > _ABANDONED_AFTER:
                    partial.unlink()

    def get(self, key: str) -> Any:
        """The entry, or None if it is missing or damaged."""
        path = self._folder / f"{key}.npz"
        try:
            return unpack(path.read_bytes(), path)
        except OSError:
            return None
        except InputError:
            warnings.warn(f"{path} is damaged, so its case is computed again", AdviceWarning, 2)
            return None

    def put(self, key: str, entry: bytes) -> None:
        """Keep an entry if the disk allows. The study goes on either way."""
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
            write_atomically(self._folder / f"{key}.npz", entry)
        except OSError as error:
            if not self._failing:
                message = f"cannot store cases in {self._folder} ({error.strerror}); "
                warnings.warn(message + "a rerun will compute them again", AdviceWarning, 2)
            self._failing = True
