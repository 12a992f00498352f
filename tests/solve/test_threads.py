import threading
from contextlib import nullcontext
from types import SimpleNamespace

from fea.solve._runtime import _threads
from fea.solve._runtime._threads import side_by_side, thread_count


def test_a_task_that_shares_out_work_runs_it_on_its_own_thread(monkeypatch):
    """A BLAS built on OpenMP keeps its limit by thread, so a new thread finds none."""
    unlimited = SimpleNamespace(
        lib_controllers=[SimpleNamespace(num_threads=4)], limit=lambda limits: nullcontext()
    )
    monkeypatch.setattr(_threads, "_blas", lambda: unlimited)
    # With the real lock, a failure here would be a hang.
    monkeypatch.setattr(_threads, "_BLAS_SETTING", nullcontext())

    def task(_):
        inner = side_by_side(lambda _: threading.get_ident(), range(3))
        return inner == 3 * [threading.get_ident()]

    assert side_by_side(task, range(2)) == [True, True]
    assert thread_count() == 4
