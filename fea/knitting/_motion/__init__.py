"""What every transient shares: its resolution, its energy balance, stresses and fields."""

from fea.knitting._motion._fields import transient_field, wave
from fea.knitting._motion._stresses import Recording, StressWatch, peaks
from fea.knitting._motion._transient import Transient, basis_size, check_steps

__all__ = [
    "Recording",
    "StressWatch",
    "Transient",
    "basis_size",
    "check_steps",
    "peaks",
    "transient_field",
    "wave",
]
