"""Linear elasticity on any mesh: statics, natural modes and transients, in mm, N, MPa and s."""

from fea.solve._loads import Force, Moment, Pressure, Traction
from fea.solve._model import Model
from fea.solve._results import ModalResult, StaticResult, TransientResult
from fea.solve._stress import von_mises
from fea.solve._supports import Support
from fea.solve._verification._check import Check
from fea.solve._verification._suite import verify

__all__ = [
    "Check",
    "Force",
    "ModalResult",
    "Model",
    "Moment",
    "Pressure",
    "StaticResult",
    "Support",
    "Traction",
    "TransientResult",
    "verify",
    "von_mises",
]
