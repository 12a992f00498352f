"""Work shared among as many threads as BLAS may use."""

import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import Any, TypeVar

_Task = TypeVar("_Task")
_Result = TypeVar("_Result")

_BLAS_SETTING = threading.Lock()
_WORKER = "side_by_side"


def thread_count() -> int:
    """As many as BLAS may use, so that OPENBLAS_NUM_THREADS and a worker's limit hold here too."""
    # Some BLAS builds keep their limit by thread. A worker must not wait for its caller's lock.
    if threading.current_thread().name.startswith(_WORKER):
        return 1
    return int(min((each.num_threads for each in _blas().lib_controllers), default=1))


def side_by_side(function: Callable[[_Task], _Result], tasks: Sequence[_Task]) -> list[_Result]:
    """Run tasks on threads, each with a serial BLAS: small blocks gain nothing from its threads."""
    threads = thread_count()
    if threads == 1:
        return [function(task) for task in tasks]
    with _BLAS_SETTING, _blas().limit(limits=1), ThreadPoolExecutor(threads, _WORKER) as pool:
        run = pool.map if len(tasks) > 1 else map
        return list(run(function, tasks))


@cache
def _blas() -> Any:
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController().select(user_api="blas")
