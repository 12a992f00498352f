import pytest


@pytest.fixture
def in_process(monkeypatch):
    """Skip the child process, where its isolation is not what is tested."""
    from fea.study._running import _executors, _task

    def run(_, tasks):
        for family in _executors.families(tasks, 1):
            yield from ((key, _task._compute(tasks[key].shipped()), 0.0) for key in family)

    monkeypatch.setattr(_executors.Local, "run", run)
