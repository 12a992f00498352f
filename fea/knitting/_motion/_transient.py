"""What the single blow and the whole feed share: resolution, bodies and the energy balance."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from fea._base import Floats
from fea.knitting._records import Energy, Integration
from fea.knitting._setup import Pair
from fea.mesh import size_factor
from fea.solve import Obstacle, Reduced, Stretch, Whole, integrate, side_by_side
from geometry import AnalysisError

_BASIS_SIZE = 320  # at normal accuracy
_CAM_SHARE = 0.3  # a cam has few ports, and so needs fewer modes
_INSTANTS_AT_ONCE = 100
# The edge lands on a few milligrams of steel, with a spike under 1 µs long that no mesh resolves.
# Forces are means over this time, which leaves the pulse as it is.
_FORCE_WINDOW = 5e-6  # s
_MOST_UNSETTLED = 0.02  # share of the steps


class Transient:
    """A seated pair, ready to be struck.

    `normal_step` (s) is the step at normal accuracy; stress is recorded about every `interval` (s).
    """

    def __init__(
        self,
        pair: Pair,
        accuracy: str,
        integration: Integration,
        normal_step: float,
        interval: float,
    ):
        self.pair = pair
        factor = size_factor(accuracy)
        self.step = integration.time_step or normal_step * factor
        self._stride = max(round(interval / self.step), 1)
        self.recorded = slice(self._stride - 1, None, self._stride)
        size = round(integration.basis_size or _BASIS_SIZE / factor)
        self.basis_size = size if integration.method == "reduced" else None
        self.bodies: list[Any] = (
            [part.whole() for part in pair.parts]
            if self.basis_size is None
            else _reduced(pair, size)
        )
        self.bodies[0] = replace(self.bodies[0], contacts=pair.seated_contacts())
        self._imbalance = 0.0
        self._unsettled = 0

    def run(self, obstacles: Sequence[Obstacle], run_in: float = 0.0) -> Iterator[Stretch]:
        friction = self.pair.machine.friction
        at_once = self._stride * _INSTANTS_AT_ONCE
        for stretch in integrate(
            self.bodies,
            obstacles,
            step=self.step,
            friction=friction,
            run_in=run_in,
            steps_at_once=at_once,
        ):
            work, *shares = stretch.ledger
            self._imbalance = max(self._imbalance, np.abs(work - sum(shares)).max())
            self._unsettled += stretch.unsettled
            self._last = stretch
            yield stretch

    @property
    def force_window(self) -> Floats:
        """The weights of the moving mean that a force at every step goes through."""
        steps = 2 * int(_FORCE_WINDOW / self.step / 2 + 1e-6) + 1
        return np.full(steps, 1 / steps)

    def require_settled(self) -> None:
        steps = round(self._last.time[-1] / self.step)
        if self._unsettled > _MOST_UNSETTLED * steps:
            raise AnalysisError(
                f"the contact forces did not converge in {self._unsettled} of {steps} steps: "
                "try a shorter time step"
            )

    def energy(self) -> Energy:
        """The balance when the run was left, provided that its contact forces converged."""
        self.require_settled()
        last = {name: float(values[-1]) for name, values in self._last.ledger._asdict().items()}
        return Energy(**last, imbalance=float(self._imbalance / last["work"]))

    def axial_motion(self, coordinates: Floats) -> Floats:
        """The travel of the needle's centre of mass along +x (mm); from speeds, its speed."""
        needle: Reduced | Whole = self.bodies[0]
        body = self.pair.needle.body
        translation = body.rigid_modes[:, 0]
        if isinstance(needle, Reduced):
            return np.asarray(coordinates[:, 0] * translation[0])
        return np.asarray(coordinates @ (body.mass @ translation) * translation[0])


def _reduced(pair: Pair, size: int) -> list[Reduced]:
    """A Krylov space grows on little more than one core, so needle and cam get one each."""
    if pair.cam is None:
        return [pair.needle.reduced(size)]
    sizes = {pair.needle: size, pair.cam: math.ceil(_CAM_SHARE * size)}
    return side_by_side(lambda part: part.reduced(sizes[part]), pair.parts)
