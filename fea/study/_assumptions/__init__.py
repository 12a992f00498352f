"""The inputs that nobody has measured, and what they do to a comparison."""

from fea.study._assumptions._plan import Assumptions, accept_span, draw, plan_for
from fea.study._assumptions._robustness import Robustness, over_assumptions
from fea.study._assumptions._shown import (
    cause_blocks,
    range_blocks,
    troubled_rows,
    with_reservations,
)
from fea.study._assumptions._unknowns import UNKNOWNS, Unknown, with_values

__all__ = [
    "UNKNOWNS",
    "Assumptions",
    "Robustness",
    "Unknown",
    "accept_span",
    "cause_blocks",
    "draw",
    "over_assumptions",
    "plan_for",
    "range_blocks",
    "troubled_rows",
    "with_reservations",
    "with_values",
]
