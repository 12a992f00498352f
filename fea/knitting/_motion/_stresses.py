"""Stress at a part's probes, at rest and over time."""

from typing import NamedTuple

import numpy as np

from fea._base import Floats, Integers
from fea.knitting._records import StressPeak
from fea.knitting._setup import PartModel, point
from fea.solve import Observer, Reduced, Whole, von_mises

_INSTANTS_AT_ONCE = 250


def _peak_at(part: PartModel, node: int, stress: float) -> StressPeak:
    material = part.material(node)
    return StressPeak(
        stress=float(stress),
        position=point(part.mesh.points[node]),
        part=part.name,
        material=material.name,
        yield_strength=material.yield_strength,
        tensile_strength=material.tensile_strength,
        fatigue_limit=material.fatigue_limit,
    )


def worst_nodes(part: PartModel, stress: Floats) -> dict[str, int]:
    """Each probe's node of greatest stress."""
    return {name: int(nodes[np.argmax(stress[nodes])]) for name, nodes in part.probes.items()}


def peaks(part: PartModel, stress: Floats) -> dict[str, StressPeak]:
    return {
        name: _peak_at(part, node, stress[node]) for name, node in worst_nodes(part, stress).items()
    }


class Recording(NamedTuple):
    """A part's coordinates and port forces at each `time` (s)."""

    time: Floats
    coordinates: Floats
    forces: Floats


class StressWatch:
    """Follows a part's stress through a transient, and keeps each node's largest.

    Stress is all but linear in a quadratic element, so only the corners are followed, with the
    nodes of any probe that holds no corner.
    """

    def __init__(self, part: PartModel, body: Reduced | Whole) -> None:
        self.part, self.body = part, body
        self._ends = np.empty((len(part.mesh.points), 2), dtype=int)
        self._ends[part.mesh.cells] = part.mesh.cells[:, part.body.element.ends]
        self._followed = self._ends[:, 0] == self._ends[:, 1]
        for nodes in part.probes.values():
            self._followed[nodes] |= not self._followed[nodes].any()
        self._observer = self._observer_at(np.flatnonzero(self._followed))
        self._largest = np.zeros(len(self._ends))

    def enter(self, coordinates: Floats, forces: Floats) -> Floats:
        """Take in some instants, and return the signed stress at the followed nodes, MPa."""
        stress = _signed_von_mises(self._observer(coordinates, forces))
        largest = np.maximum(self._largest[self._followed], np.abs(stress).max(axis=0))
        self._largest[self._followed] = largest
        return stress

    def enter_all(self, recording: Recording) -> None:
        for start in range(0, len(recording.time), _INSTANTS_AT_ONCE):
            rows = slice(start, start + _INSTANTS_AT_ONCE)
            self.enter(recording.coordinates[rows], recording.forces[rows])

    def columns(self, probe: str) -> Integers:
        """A probe's columns in what `enter` returns."""
        return np.flatnonzero(np.isin(np.flatnonzero(self._followed), self.part.probes[probe]))

    def peaks(self) -> dict[str, StressPeak]:
        return peaks(self.part, self._largest)

    def envelope(self) -> Floats:
        """Each node's largest von Mises stress, MPa."""
        # Next to another material the mean of two corners would mix their stresses.
        owners = self.part.body.node_materials
        alike = owners[self._ends] == owners[:, None]
        between = (self._largest[self._ends] * alike).sum(axis=1) / np.maximum(alike.sum(axis=1), 1)
        return np.where(self._followed, self._largest, between)

    def histories(self, recording: Recording) -> dict[str, Floats]:
        """Signed von Mises stress at each probe's worst node, MPa."""
        worst = worst_nodes(self.part, self._largest)
        observer = self._observer_at(np.array(list(worst.values())))
        stress = _signed_von_mises(observer(recording.coordinates, recording.forces))
        return dict(zip(worst, stress.T.astype(float), strict=True))

    def _observer_at(self, nodes: Integers) -> Observer:
        rows = (6 * nodes + np.arange(6)[:, None]).ravel()
        return self.body.observer(self.part.body.stress_operator[rows])


def _signed_von_mises(observed: Floats) -> Floats:
    """Von Mises stress with the mean normal stress's sign, so that its cycles can be counted."""
    stress = observed.reshape(len(observed), 6, -1).transpose(0, 2, 1)
    return np.copysign(von_mises(stress), stress[..., 0] + stress[..., 1] + stress[..., 2])
