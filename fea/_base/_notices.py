"""A word to the person who waits, from wherever the work is done."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

_LISTENERS: list[Callable[[str], None]] = []
_SAID: set[str] = set()


def on_terminal() -> bool:
    """Whether stderr is one. It may also be None, or closed."""
    with suppress(AttributeError, ValueError):
        return sys.stderr.isatty()
    return False


def notify(text: str) -> None:
    """Tell the latest listener. With none, say it once on a terminal."""
    if _LISTENERS:
        _LISTENERS[-1](text)
    elif text not in _SAID and on_terminal():
        _SAID.add(text)
        print(f"knitfea: {text}", file=sys.stderr, flush=True)


@contextmanager
def listening(listener: Callable[[str], None]) -> Iterator[None]:
    """Take the notices of every thread, and of the child processes that they wait on."""
    _LISTENERS.append(listener)
    try:
        yield
    finally:
        _LISTENERS.remove(listener)
