"""Finished cases on disk, one file each, named by a hash of everything that went into them."""

import hashlib
import json
import time
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from fea.study._storage._archive import PARTIAL, unpack, write_atomically
from geometry import InputError, warn_user

_ABANDONED_AFTER = 3600  # s


def key_of(inputs: str, versions: Mapping[str, str]) -> str:
    """Name a result by the hash of its inputs, and by the versions that computed it."""
    document = json.dumps([inputs, dict(versions)], sort_keys=True)
    return hashlib.sha256(document.encode()).hexdigest()[:40]


class Store:
    """Needs no lock: entries appear by renaming, and two writers of one key write one result."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._failing = False
        for partial in folder.glob(f".{'[0-9a-f]' * 32}{PARTIAL}"):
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
            warn_user(f"{path} is damaged, so its case is computed again")
            return None

    def put(self, key: str, entry: bytes) -> None:
        """Keep an entry if the disk allows. The study goes on either way."""
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
            write_atomically(self._folder / f"{key}.npz", entry)
        except OSError as error:
            if not self._failing:
                message = f"cannot store cases in {self._folder} ({error.strerror}); "
                warn_user(message + "a rerun will compute them again")
            self._failing = True
