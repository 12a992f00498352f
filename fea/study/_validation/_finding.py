"""A measurement, what was computed for it, and the rule by which the two agree."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

TOLERANCE = 0.15


class Reading(NamedTuple):
    """A computed value. The differences from feed to feed may move it by the factor `scatter`."""

    value: float
    scatter: float | None = None

    def over(self, other: "Reading") -> "Reading":
        """The ratio of two independent readings."""
        value = self.value / other.value if other.value else math.nan
        if self.scatter is None or other.scatter is None:
            return Reading(value)
        return Reading(value, math.exp(math.hypot(math.log(self.scatter), math.log(other.scatter))))


@dataclass(frozen=True, kw_only=True)
class Finding:
    """One measured quantity. Its `name` begins with the test, and ends with a unit if it has one.

    margin: half the width of the measurement's own interval.
    bound: the test shows only that the quantity is "at least" or "at most" `measured`.
    computed: at the default inputs. None if the test has no default, or its run failed.
    scatter: the factor by which the differences from feed to feed may move `computed`.
    low, high: the least and the most that any run over the unknown inputs gave.
    trials: the value with one input changed, by a description of the change.
    curve: (frequency in Hz, value, scatter) for each gauge beam, where the test has no default.
    """

    name: str
    measured: float
    margin: float = 0.0
    bound: Literal["at least", "at most"] | None = None
    computed: float | None = None
    scatter: float | None = None
    low: float | None = None
    high: float | None = None
    trials: Mapping[str, float | None] = field(default_factory=dict)
    curve: tuple[tuple[float, float, float | None], ...] = ()

    @property
    def agrees(self) -> bool:
        """Within 15% or the measurement's own interval, at the default inputs.

        A bound has to hold as it stands. The range plays no part.
        """
        if self.computed is None:
            return False
        excess = self.computed - self.measured
        if self.bound:
            return excess >= 0 if self.bound == "at least" else excess <= 0
        return abs(excess) <= max(TOLERANCE * self.measured, self.margin)

    @property
    def by_chance(self) -> bool:
        """Whether it agrees, but would not somewhere within its scatter."""
        if not (self.agrees and self.computed and self.scatter):
            return False
        ends = self.computed / self.scatter, self.computed * self.scatter
        return not all(replace(self, computed=end).agrees for end in ends)
