"""The limits that a design is held to, its life, and the verdict."""

from fea.knitting._judgement._life import Fatigue
from fea.knitting._judgement._limits import Limits
from fea.knitting._judgement._verdict import LARGEST_MARGIN, Check, Verdict, judge

__all__ = ["LARGEST_MARGIN", "Check", "Fatigue", "Limits", "Verdict", "judge"]
