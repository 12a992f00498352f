"""Results as files: their encoding, and the store of finished cases."""

from fea.study._storage._archive import FORMAT, pack, unpack, write_atomically
from fea.study._storage._codec import encode, is_own
from fea.study._storage._store import Store, key_of
from fea.study._storage._versions import (
    digest_of_sources,
    installed_versions,
    solver_version,
    versions,
)

__all__ = [
    "FORMAT",
    "Store",
    "digest_of_sources",
    "encode",
    "installed_versions",
    "is_own",
    "key_of",
    "pack",
    "solver_version",
    "unpack",
    "versions",
    "write_atomically",
]
