"""The limits that a design is held to, its life, its gain over a baseline, and the verdict."""

from fea.knitting._judgement._checks import LARGEST_MARGIN, Check
from fea.knitting._judgement._fatigue import Fatigue
from fea.knitting._judgement._limits import Limits
from fea.knitting._judgement._verdict import Verdict, judge

__all__ = ["LARGEST_MARGIN", "Check", "Fatigue", "Limits", "Verdict", "judge"]
