"""The inputs and the results of an analysis, as plain data."""

from fea.knitting._records._case import ANALYSES, Analysis, Case, Integration
from fea.knitting._records._results import (
    Arrangement,
    Deflection,
    Energy,
    FormulaResult,
    ImpactResult,
    Placement,
    Published,
    Result,
    StaticField,
    StaticResult,
    StressPeak,
    TransientField,
    Wave,
)

__all__ = [
    "ANALYSES",
    "Analysis",
    "Arrangement",
    "Case",
    "Deflection",
    "Energy",
    "FormulaResult",
    "ImpactResult",
    "Integration",
    "Placement",
    "Published",
    "Result",
    "StaticField",
    "StaticResult",
    "StressPeak",
    "TransientField",
    "Wave",
]
