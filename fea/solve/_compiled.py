"""Loops compiled by numba, which is slow to import and so waits for the first call."""

from collections.abc import Callable
from functools import cache, wraps
from typing import Any, ParamSpec, TypeVar

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")


def compiled(function: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """Compile a function that calls no other. It is cached on disk, and runs without the GIL."""

    @cache
    def machine_code() -> Any:
        from numba import njit

        return njit(cache=True, nogil=True, error_model="numpy")(function)

    @wraps(function)
    def call(*arguments: _Arguments.args, **keywords: _Arguments.kwargs) -> _Result:
        result: _Result = machine_code()(*arguments, **keywords)
        return result

    return call
