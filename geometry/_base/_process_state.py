"""What a compiled library may change in the whole process, behind Python's back."""

import ctypes
import locale
import os
import signal
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import takewhile

_ACTION_BYTES = 256  # more than any system's `struct sigaction`


@contextmanager
def locale_unchanged() -> Iterator[None]:
    """Put the locale back afterwards."""
    before = locale.setlocale(locale.LC_ALL)
    try:
        yield
    finally:
        locale.setlocale(locale.LC_ALL, before)


@contextmanager
def process_unchanged() -> Iterator[None]:
    """Put the signal handlers and the environment back afterwards."""
    # Python's own `signal` knows only the handlers that it set, and serves the main thread alone.
    library = ctypes.CDLL(None) if os.name == "posix" else None
    actions = {}
    if library:
        for number in range(1, signal.NSIG):
            action = ctypes.create_string_buffer(_ACTION_BYTES)
            if library.sigaction(number, None, action) == 0:
                actions[number] = action
    before = _environment(library)
    try:
        yield
    finally:
        if library:
            for number, action in actions.items():
                library.sigaction(number, action, None)
        after = _environment(library)
        for name in after.keys() - before.keys():
            os.unsetenv(name)
        for name, value in before.items():
            if name and (after.get(name) != value or not library):
                os.putenv(name, value)


def _environment(library: ctypes.CDLL | None) -> dict[str, str]:
    """What a child process would inherit. `os.environ` is only Python's copy of it."""
    if library is None:
        return {name: os.environ.get(name, "") for name in ("PATH", "PYTHONPATH")}
    entries = takewhile(bool, iter(ctypes.POINTER(ctypes.c_char_p).in_dll(library, "environ")))
    pairs = (os.fsdecode(entry).partition("=") for entry in entries)
    return {name: value for name, _, value in pairs}
