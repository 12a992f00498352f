"""The inputs and the results of an analysis, as plain data."""

from fea.knitting._records._blow import (
    Arrangement,
    Deflection,
    Energy,
    FormulaResult,
    ImpactResult,
    Placement,
    Published,
    StaticField,
    StaticResult,
    StressPeak,
    TransientField,
    Wave,
)
from fea.knitting._records._case import ANALYSES, EVERY_ANALYSIS, Analysis, Case, Integration
from fea.knitting._records._feed import BounceSpeed, FeedResult, Touch
from fea.knitting._records._result import Result
from fea.knitting._records._service import Cycles, LatchResult, ServiceResult, Wear

__all__ = [
    "ANALYSES",
    "EVERY_ANALYSIS",
    "Analysis",
    "Arrangement",
    "BounceSpeed",
    "Case",
    "Cycles",
    "Deflection",
    "Energy",
    "FeedResult",
    "FormulaResult",
    "ImpactResult",
    "Integration",
    "LatchResult",
    "Placement",
    "Published",
    "Result",
    "ServiceResult",
    "StaticField",
    "StaticResult",
    "StressPeak",
    "Touch",
    "TransientField",
    "Wave",
    "Wear",
]
