"""A model without contact: its statics, modes and transients, and its CalculiX deck."""

from fea.solve._analyses._model import Model
from fea.solve._analyses._results import ModalResult, StaticResult, TransientResult
from fea.solve._analyses._transient import MM_PER_M

__all__ = ["MM_PER_M", "ModalResult", "Model", "StaticResult", "TransientResult"]
