"""Tasks run in isolation, on this machine or on a cluster."""

from fea.study._running._runner import (
    STORE_FOLDER,
    STORE_VARIABLE,
    Options,
    Outcome,
    Runner,
    require_timeout,
)
from fea.study._running._task import Task

__all__ = [
    "STORE_FOLDER",
    "STORE_VARIABLE",
    "Options",
    "Outcome",
    "Runner",
    "Task",
    "require_timeout",
]
