"""Where tasks run: in a pool on this machine, or on a Dask cluster."""

import math
import queue
import uuid
from collections.abc import Iterator, Mapping
from concurrent.futures import CancelledError, ThreadPoolExecutor
from typing import Any, TypeAlias

from fea.study._running._task import Failure, Task, attempt, end_processes
from fea.study._storage import solver_version
from geometry import AnalysisError, InputError

Replies: TypeAlias = Iterator[tuple[str, bytes | Failure, float]]


def families(tasks: Mapping[str, Task], workers: int) -> list[list[str]]:
    """Group the keys by family, splitting only a family that would leave workers idle."""
    groups: dict[str, list[str]] = {}
    for key, task in tasks.items():
        groups.setdefault(task.family or key, []).append(key)
    size = math.ceil(len(tasks) / workers)
    return [keys[i : i + size] for keys in groups.values() for i in range(0, len(keys), size)]


class Local:
    """Each thread of a pool waits on a process of its own."""

    def __init__(self, workers: int | None, timeout: float) -> None:
        from loky import cpu_count  # unlike os.cpu_count, it heeds a container's quota

        self._workers = workers or cpu_count()
        self._timeout = timeout
        self._run = uuid.uuid4().hex
        self._pool = ThreadPoolExecutor(self._workers)

    def run(self, tasks: Mapping[str, Task]) -> Replies:
        """Yield each task's key, reply and duration as it finishes."""
        shipped = {key: task.shipped() for key, task in tasks.items()}
        finished: queue.SimpleQueue[Any] = queue.SimpleQueue()

        def work(keys: list[str]) -> None:
            try:
                for key in keys:
                    finished.put((key, *attempt(shipped[key], self._run, self._timeout)))
            except Exception as error:  # noqa: BLE001 - raised again in the waiting thread
                finished.put(error)

        for keys in families(tasks, self._workers):
            self._pool.submit(work, keys)
        for _ in tasks:
            if isinstance(reply := finished.get(), Exception):
                raise reply
            yield reply

    def close(self) -> None:
        end_processes(self._run)
        self._pool.shutdown(cancel_futures=True)


class Cluster:
    """Dask places the tasks, and runs again those of a worker that it loses."""

    def __init__(self, scheduler: Any, timeout: float) -> None:
        self._own = isinstance(scheduler, str)
        self._client = _connect(scheduler) if self._own else scheduler
        self._timeout = timeout
        self._run = uuid.uuid4().hex
        self._futures: dict[Any, str] = {}
        try:
            same = set(self._client.run(solver_version).values()) <= {solver_version()}
        except ImportError:
            same = False
        if not same:
            self._disconnect()
            raise AnalysisError("the cluster's workers need this same version of knitfea installed")

    def run(self, tasks: Mapping[str, Task]) -> Replies:
        """Yield each task's key, reply and duration as it finishes."""
        from distributed import KilledWorker, as_completed

        order = [key for keys in families(tasks, 1) for key in keys]
        for rank, key in enumerate(order):
            future = self._client.submit(
                attempt, tasks[key].shipped(), self._run, self._timeout, priority=-rank, pure=False
            )
            self._futures[future] = key
        for future in as_completed(list(self._futures), loop=self._client.loop):
            try:
                reply, seconds = future.result()
            except KilledWorker:
                reply, seconds = Failure("every Dask worker that took it on was lost"), 0.0
            except (OSError, CancelledError) as error:
                raise AnalysisError(f"the Dask scheduler was lost: {error}") from error
            yield self._futures.pop(future), reply, seconds

    def close(self) -> None:
        if self._client.status == "running":
            self._client.cancel(list(self._futures))
            self._client.run(end_processes, self._run, on_error="ignore")
        self._disconnect()

    def _disconnect(self) -> None:
        if self._own:
            self._client.close()


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("a scheduler needs Dask: install knitfea's 'cluster' extra") from None
    try:
        return Client(address, set_as_default=False, timeout=10)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address}: {error}") from None
