"""What a start or a stop does to the links of a drive."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from fea._base import Floats
from geometry import InputError, Plottable, unknown_name


@dataclass(frozen=True, kw_only=True)
class LinkLoad:
    """Torques in one link, N·m.

    static: in steady running, the resistance of all that it drives.
    mean: while the whole drive speeds up or slows down as one body.
    peak: the largest in the run, in either direction.
    modal_peak: |mean| plus all modal amplitudes, taken when all masses first move. It bounds the
        peak for as long as they all keep moving; None if they never do.
    """

    static: float
    mean: float
    peak: float
    modal_peak: float | None

    @property
    def overload(self) -> float:
        """Peak over static torque; infinite for a link that drives no resistance."""
        return self.peak / self.static if self.static else math.inf


@dataclass(frozen=True, kw_only=True, eq=False)
class DriveRun(Plottable):
    """A start or a stop: at each `time` (s), `speeds` (rad/s) and `torques` (N·m).

    Speeds go by the name of the mass. Torques and `loads` go by the mass that the link drives.
    """

    time: Floats
    speeds: Mapping[str, Floats]
    torques: Mapping[str, Floats]
    loads: Mapping[str, LinkLoad]

    def load_reduction(self, baseline: "DriveRun") -> dict[str, float]:
        """The baseline's peak torque over this run's, for each of the baseline's links.

        Parameters
        ----------
        baseline : the run to compare with, such as the same start with no coupling.
        """
        for name in baseline.loads:
            if name not in self.loads:
                raise InputError(unknown_name("link", name, self.loads))
        return {
            name: load.peak / self.loads[name].peak if self.loads[name].peak else math.inf
            for name, load in baseline.loads.items()
        }

    def __str__(self) -> str:
        width = max(len(name) for name in ("link to", *self.loads))
        rows = [
            f"{name:{width}}  {load.static:11.2f}  {load.mean:9.2f}  {load.peak:9.2f}  "
            f"{load.overload:8.2f}"
            for name, load in self.loads.items()
        ]
        return "\n".join(
            [f"{'link to':{width}}  static, N·m  mean, N·m  peak, N·m  overload", *rows]
        )
