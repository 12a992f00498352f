"""The forms in which a design is given, and its parameters by dotted name."""

from fea.study._cases._designs import (
    Design,
    Designs,
    as_case,
    describe,
    name_of,
    named_cases,
    require_count,
)
from fea.study._cases._parameters import (
    Parameter,
    Ranges,
    find,
    find_number,
    plain,
    require_ranges,
    rounded,
    walk,
)

__all__ = [
    "Design",
    "Designs",
    "Parameter",
    "Ranges",
    "as_case",
    "describe",
    "find",
    "find_number",
    "name_of",
    "named_cases",
    "plain",
    "require_count",
    "require_ranges",
    "rounded",
    "walk",
]
