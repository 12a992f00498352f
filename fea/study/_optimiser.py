"""SciPy's differential evolution over trials that are costly, may fail, and run in batches."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from fea._arrays import Floats
from fea.study._columns import Column, result_column
from fea.study._parameters import Ranges, rounded
from fea.study._row import Row
from fea.study._sweep import unit_hypercube
from geometry._errors import InputError, unknown_name

Solve: TypeAlias = Callable[[Sequence[Mapping[str, float]]], Sequence[Row]]

SMALLEST_POPULATION = 5
_SIGNS = {
    "load_reduction": 1,
    "speed_limit": 1,
    "margin": 1,
    "peak_force": -1,
    "hook_stress": -1,
    "mass": -1,
}
# Each leads to another stretch of the front between two aims.
_WEIGHTS = ((1, 0), (0, 1), (0.5, 0.5), (0.75, 0.25), (0.25, 0.75))
# Trials in this share beyond a range are moved to its end, where the best design often lies.
_OVERSHOOT = 0.1
_FAILS, _NO_RESULT = 1e6, 1e9


@dataclass(frozen=True)
class Aim:
    """A column, and whether more of it (+1) or less (−1) is better."""

    column: Column
    sign: int

    @classmethod
    def named(cls, name: str, *, impact: bool) -> "Aim":
        quantity = next((quantity for quantity in _SIGNS if name.startswith(quantity)), None)
        if quantity is None:
            raise InputError(unknown_name("aim", name, _SIGNS))
        column = result_column(name, impact=impact)
        if column.route in ("published", "measured"):
            raise InputError(f"the aim {name!r} is not computed, so it cannot be searched for")
        if column.route == "fe_impact" and not impact:
            raise InputError(f"the aim {name!r} needs the impact among the analyses")
        return cls(column, _SIGNS[quantity])


def merits(rows: Sequence[Row], aims: Sequence[Aim]) -> Floats:
    """Rows × aims, the larger the better; NaN where there is no value."""
    values = np.array([[aim.column.read(row) for aim in aims] for row in rows], dtype=float)
    return np.asarray(values.reshape(-1, len(aims)) * [aim.sign for aim in aims])


def shortfall(row: Row) -> float:
    """How far a row is from passing: the sum of its failed checks' margins, negated."""
    if row.verdict is None:
        return np.inf
    return sum(-check.margin for check in row.verdict.checks if not check.passed)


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


class Optimiser:
    """Works on shares of each range, and remembers every trial so that none is solved twice."""

    def __init__(
        self, solve: Solve, ranges: Ranges, whole_numbers: Sequence[str], aims: Sequence[Aim]
    ) -> None:
        self._solve, self._ranges, self._whole, self._aims = solve, ranges, whole_numbers, aims
        self._trials: dict[tuple[float, ...], Row] = {}

    def run(self, budget: int, seed: int) -> tuple[Row, ...]:
        """Return at most `budget` trials, in the order in which they were made."""
        from scipy.optimize import differential_evolution

        dimensions = len(self._ranges)
        size = max(SMALLEST_POPULATION, min(5 * dimensions + 1, budget // 4))
        bounds = [(-_OVERSHOOT, 1 + _OVERSHOOT)] * dimensions
        self._rows(unit_hypercube(dimensions, size, seed))
        weightings = _WEIGHTS if len(self._aims) == 2 else ((1,),)
        stages = np.array_split(np.arange(budget // size - 1), len(weightings))
        random = np.random.default_rng(seed)
        for weights, generations in zip(weightings, stages, strict=True):
            cost = self._cost(weights)
            low, high = np.array(list(self._ranges.values())).T
            known = (np.array(list(self._trials)) - low) / (high - low)
            differential_evolution(
                cost,
                bounds,
                init=np.resize(known[np.argsort(cost(known.T))], (size, dimensions)),
                maxiter=len(generations),
                recombination=0.9,
                tol=0,
                polish=False,
                vectorized=True,
                updating="deferred",
                rng=random,
            )
        return tuple(self._trials.values())

    def _cost(self, weights: Sequence[float]) -> Callable[[Floats], Floats]:
        """Any design that passes beats any that fails. Chebyshev's norm reaches a hollow front."""
        seen = merits(list(self._trials.values()), self._aims)
        seen = seen[np.isfinite(seen).all(axis=1)]
        seen = seen if len(seen) else np.zeros((1, len(self._aims)))
        span = np.where(np.ptp(seen, axis=0) > 0, np.ptp(seen, axis=0), 1.0)
        ideal = seen.max(axis=0) + span / 2

        def cost(population: Floats) -> Floats:
            rows = self._rows(population.T)
            gaps = (ideal - merits(rows, self._aims)) / span * weights
            distance = gaps[:, np.array(weights) > 0].max(axis=1)
            costs: Any = [
                gap if row.passed else _FAILS + shortfall(row)
                for row, gap in zip(rows, distance, strict=True)
            ]
            return np.asarray(np.nan_to_num(costs, nan=_NO_RESULT, posinf=_NO_RESULT))

        return cost

    def _rows(self, population: Floats) -> list[Row]:
        points = [tuple(map(self._value, self._ranges, shares)) for shares in population]
        new = [point for point in dict.fromkeys(points) if point not in self._trials]
        rows = self._solve([dict(zip(self._ranges, point, strict=True)) for point in new])
        self._trials.update(zip(new, rows, strict=True))
        return [self._trials[point] for point in points]

    def _value(self, name: str, share: float) -> float:
        low, high = self._ranges[name]
        value = low + share * (high - low)
        value = round(value) if name in self._whole else rounded(value, high - low, digits=2)
        return min(max(value, low), high)
