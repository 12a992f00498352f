"""One computation, and how it is tried in isolation on whichever machine it lands."""

import pickle
import sys
import threading
import time
import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import cloudpickle

from fea._base import Process
from fea.study._storage import is_own, key_of, pack, users_classes, versions
from geometry import AdviceWarning, AnalysisError, InputError

_PROCESSES: dict[tuple[str, int], Process] = {}
_ENDED_RUNS: set[str] = set()


@dataclass(frozen=True)
class Task:
    """A call on plain data. Tasks of one `family` run faster in one process, one after another."""

    name: str
    function: Callable[..., Any]
    arguments: tuple[Any, ...]
    keywords: Mapping[str, Any] = field(default_factory=dict)
    family: str = ""

    def key(self) -> str:
        return key_of(self.function.__name__, (*self.arguments, self.keywords))

    def shipped(self) -> bytes:
        """The task with the user's own code in it, which a worker may be unable to import."""
        users = [
            item for item in (self.function, *users_classes(self.arguments)) if not is_own(item)
        ]
        names = {item.__module__ for item in users} - cloudpickle.list_registry_pickle_by_value()
        modules = [sys.modules[name] for name in names & sys.modules.keys()]
        for module in modules:
            cloudpickle.register_pickle_by_value(module)
        try:
            return bytes(cloudpickle.dumps(self))
        except (TypeError, pickle.PicklingError) as error:
            raise InputError(f"{self.name} cannot be sent to a worker: {error}") from None
        finally:
            for module in modules:
                cloudpickle.unregister_pickle_by_value(module)


@dataclass(frozen=True)
class Failure:
    """Why a task has no value. `refused` blames the input, not the analysis."""

    reason: str
    refused: bool = False


def attempt(shipped: bytes, run: str, timeout: float) -> tuple[bytes | Failure, float]:
    """Run a task in this thread's own process. Returns a store entry and the time taken, s."""
    process = _PROCESSES.setdefault((run, threading.get_ident()), Process())
    if run in _ENDED_RUNS:
        process.close()
    start = time.monotonic()
    try:
        reply = process.call(partial(_compute, shipped), timeout)
    except AnalysisError as error:
        reply = Failure(str(error))
    return reply, time.monotonic() - start


def end_processes(run: str) -> None:
    """End those that a run has started on this machine."""
    _ENDED_RUNS.add(run)
    for key in tuple(_PROCESSES):
        if key[0] == run:
            _PROCESSES.pop(key).close()


def _compute(shipped: bytes) -> bytes | Failure:
    try:
        task = pickle.loads(shipped)
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", AdviceWarning)
            value = task.function(*task.arguments, **task.keywords)
        return pack(
            {
                "value": value,
                "warnings": list(dict.fromkeys(str(warning.message) for warning in caught)),
                "inputs": (*task.arguments, task.keywords),
                "versions": versions(),
            }
        )
    except InputError as error:
        return Failure(str(error), refused=True)
    except AnalysisError as error:
        return Failure(str(error))
    except (Exception, SystemExit) as error:  # noqa: BLE001 - it becomes the row's reason
        return Failure(f"{type(error).__name__}: {error}")
