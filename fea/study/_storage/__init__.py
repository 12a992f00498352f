"""Results as files: their encoding, and the store of finished cases."""

from fea.study._storage._archive import FORMAT, pack, unpack, write_atomically
from fea.study._storage._codec import is_own
from fea.study._storage._store import Store, key_of, users_classes
from fea.study._storage._versions import solver_version, versions

__all__ = [
    "FORMAT",
    "Store",
    "is_own",
    "key_of",
    "pack",
    "solver_version",
    "unpack",
    "users_classes",
    "versions",
    "write_atomically",
]
