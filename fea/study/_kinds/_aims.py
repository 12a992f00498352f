"""What a search aims at, and how its trials rank."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fea._base import Floats
from fea.study._tables import Column, Row, result_column
from geometry import InputError, unknown_name

_SIGNS = {
    "load_reduction": 1,
    "speed_limit": 1,
    "margin": 1,
    "life": 1,
    "life_ratio": 1,
    "speed_gain": 1,
    "cam_life": 1,
    "peak_force": -1,
    "hook_stress": -1,
    "mass": -1,
}
_WIDEST = 1e300


@dataclass(frozen=True)
class Aim:
    """A column, and whether more of it (+1) or less (−1) is better."""

    column: Column
    sign: int

    @classmethod
    def named(cls, name: str, *, impact: bool, service: bool | None = None) -> "Aim":
        """`impact` and `service` say what is among the analyses. None leaves that open."""
        bare = name.removeprefix("service_")
        quantity = next((quantity for quantity in _SIGNS if bare.startswith(quantity)), None)
        if quantity is None:
            raise InputError(unknown_name("aim", name, _SIGNS))
        column = result_column(name, ["impact"] * impact + ["service"] * bool(service))
        if column.route in ("published", "measured"):
            raise InputError(f"the aim {name!r} is not computed, so it cannot be searched for")
        if column.route == "fe_impact" and not impact:
            raise InputError(f"the aim {name!r} needs the impact among the analyses")
        if column.needs == "service" and service is False:
            raise InputError(f'the aim {name!r} needs "service" among the analyses')
        return cls(column, _SIGNS[quantity])

    def merit(self, row: Row) -> float:
        """The larger the better; NaN where there is no value."""
        value = self.column.read(row)
        if value is None:
            return math.nan
        # Lives span many powers of ten, and an optimiser needs a gentler slope.
        lasting = "life" in self.column.quantity
        return self.sign * (math.log(min(max(value, 1 / _WIDEST), _WIDEST)) if lasting else value)


def merits(rows: Sequence[Row], aims: Sequence[Aim]) -> Floats:
    """Rows × aims, the larger the better; NaN where there is no value."""
    return np.array([[aim.merit(row) for aim in aims] for row in rows]).reshape(-1, len(aims))


def shortfall(row: Row) -> float:
    """How far a row is from passing: the sum of its failed checks' margins, negated.

    A check that could not be made counts as the worst that a margin can be.
    """
    if row.verdict is None:
        return np.inf
    missed = sum(-check.margin for check in row.verdict.checks if not check.passed)
    return 0.0 if row.passed else missed + len(row.unchecked)


def passing(rows: Sequence[Row], aims: Sequence[Aim]) -> list[Row]:
    """The rows that pass every check and have every aim's value, the first aim's best first."""
    pairs = zip(rows, merits(rows, aims).tolist(), strict=True)
    usable = [(row, merit) for row, merit in pairs if row.passed and not np.isnan(merit).any()]
    return [row for row, _ in sorted(usable, key=lambda pair: pair[1], reverse=True)]


def front(rows: Sequence[Row], aims: Sequence[Aim]) -> tuple[Row, ...]:
    """The passing rows that no other beats in one aim without losing in the other."""
    ranked = passing(rows, aims)
    last = merits(ranked, aims)[:, -1]
    return tuple(row for i, row in enumerate(ranked) if i == 0 or last[i] > last[:i].max())
