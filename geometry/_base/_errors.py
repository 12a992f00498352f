"""The two ways in which a run can stop, and the warning for a doubtful input."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """The input cannot be used. The message names the cause."""


class AnalysisError(RuntimeError):
    """The input was accepted, but meshing or solving failed."""


class AdviceWarning(UserWarning):
    """The input can be used, but lies outside the advised or plausible range."""


def unknown_name(what: str, name: str, valid: Iterable[str]) -> str:
    """Word the refusal of a name, with the nearest valid one."""
    names = sorted(valid)
    nearest = get_close_matches(name, names, n=1, cutoff=0.5)
    hint = (
        f"did you mean {nearest[0]!r}?" if nearest else f"choose from {', '.join(names) or 'none'}"
    )
    return f"unknown {what} {name!r}: {hint}"
