"""The forms in which a design is given, and its parameters by dotted name."""

from fea.study._cases._designs import (
    Design,
    Designs,
    as_case,
    describe,
    name_of,
    named_cases,
    published_five,
    require_count,
)
from fea.study._cases._hypercube import unit_hypercube
from fea.study._cases._parameters import (
    RPM_AND_DIAMETER,
    Parameter,
    Ranges,
    accept_points,
    accept_ranges,
    accept_scatter,
    find,
    find_number,
    in_rpm,
    plain,
    require_ranges,
    rounded,
    walk,
)

__all__ = [
    "RPM_AND_DIAMETER",
    "Design",
    "Designs",
    "Parameter",
    "Ranges",
    "accept_points",
    "accept_ranges",
    "accept_scatter",
    "as_case",
    "describe",
    "find",
    "find_number",
    "in_rpm",
    "name_of",
    "named_cases",
    "plain",
    "published_five",
    "require_count",
    "require_ranges",
    "rounded",
    "unit_hypercube",
    "walk",
]
