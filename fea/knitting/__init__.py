"""A needle in its trick against a cam: compliance, impact, life, and formula beside FE."""

from fea.knitting._analyse import analyse
from fea.knitting._limits import Limits
from fea.knitting._results import Case, ImpactResult, Integration, Result, StaticResult
from fea.knitting._verdict import SpeedLimit, Verdict, judge, speed_limit

__all__ = [
    "Case",
    "ImpactResult",
    "Integration",
    "Limits",
    "Result",
    "SpeedLimit",
    "StaticResult",
    "Verdict",
    "analyse",
    "judge",
    "speed_limit",
]
