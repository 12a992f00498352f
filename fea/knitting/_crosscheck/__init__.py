"""A formula beside FE term by term, and the steps that lead from one to the other."""

from fea.knitting._crosscheck._check import cross_check
from fea.knitting._crosscheck._record import CrossCheck

__all__ = ["CrossCheck", "cross_check"]
