"""The refusal of a model that would exhaust the memory."""

import os

from geometry._errors import InputError

_VARIABLE = "KNITFEA_MAX_UNKNOWNS"
_DEFAULT = 600_000


def check_size(unknowns: int) -> None:
    """Refuse more unknowns than the limit, which the environment may set."""
    setting = os.environ.get(_VARIABLE, "").strip() or str(_DEFAULT)
    if not setting.isdecimal():
        raise InputError(f"{_VARIABLE} is {setting!r}; it must be a whole number, such as 900000")
    if unknowns > int(setting):
        raise InputError(
            f"the model has {unknowns:,} unknowns, above the limit of {int(setting):,}: use a "
            f"coarser mesh or, if the memory allows, raise the environment variable {_VARIABLE}"
        )
