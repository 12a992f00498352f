"""A helical torsion spring."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import ClassVar, TypeAlias

import numpy as np
from numpy.typing import NDArray

from geometry._base import Point, load_gmsh, parameter
from geometry._parts import Solid
from geometry.springs._spring import Spring

_ARC_PAIRS_PER_TURN = 3

_Vector: TypeAlias = NDArray[np.float64]


@dataclass(frozen=True, kw_only=True)
class Helix(Spring):
    """Round wire coiled about z, with a straight leg that runs on from each end."""

    kind: ClassVar[str] = "helix"

    wire_diameter: float = parameter(6.0, "mm", "wire's diameter, d", minimum=0.1, maximum=50)
    coil_diameter: float = parameter(60.0, "mm", "coil's mean diameter, D")
    turns: float = parameter(4.0, "", "number of turns", minimum=0.5, maximum=30, assumed=True)
    gap: float = parameter(1.0, "mm", "space between two turns", assumed=True)
    leg_length: float = parameter(25.0, "mm", "length of each leg", assumed=True)

    @property
    def wire_length(self) -> float:
        """The length of wire in the coil and both legs, mm."""
        return self.turns * self._turn_length + 2 * self.leg_length

    @property
    def _pitch(self) -> float:
        return self.wire_diameter + self.gap

    @property
    def _turn_length(self) -> float:
        return math.hypot(math.pi * self.coil_diameter, self._pitch)

    def _check(self) -> None:
        super()._check()
        wire = self.wire_diameter
        self._require("coil_diameter", 3 * wire, 30 * wire, "for this wire")
        self._require("gap", wire / 20, self.coil_diameter / 2, "for this wire and coil")
        self._require("leg_length", wire, 30 * wire, "for this wire")
        self._advise("coil_diameter", 4 * wire, 16 * wire)

    def _point(self, turns: float, onward: float = 0) -> Point:
        """A point of the coil's centre line, or one that lies `onward` mm along its tangent."""
        cosine, sine = math.cos(math.tau * turns), math.sin(math.tau * turns)
        radius, ahead = self.coil_diameter / 2, onward / self._turn_length
        return (
            radius * (cosine - math.tau * ahead * sine),
            radius * (sine + math.tau * ahead * cosine),
            self._pitch * (turns + ahead),
        )

    def _tangent(self, turns: float) -> _Vector:
        return np.subtract(self._point(turns, 1), self._point(turns))

    def _arcs(self) -> Iterator[tuple[_Vector, _Vector, _Vector]]:
        """Start, tangent crossing and end of circular arcs that follow the coil with no kink.

        They sweep exact tori, which gmsh meshes many times faster than a spline's tube.
        """
        marks = np.linspace(0, self.turns, math.ceil(_ARC_PAIRS_PER_TURN * self.turns) + 1)
        for first, last in pairwise(marks.tolist()):
            start, end = np.array(self._point(first)), np.array(self._point(last))
            leaving, arriving = self._tangent(first), self._tangent(last)
            chord, both = end - start, leaving + arriving
            # Both arcs have tangents of one length, so their crossings lie twice that apart.
            along, square = chord @ both, chord @ chord
            reach = square / (along + math.sqrt(along**2 + (4 - both @ both) * square))
            before, after = start + reach * leaving, end - reach * arriving
            yield start, before, (before + after) / 2
            yield (before + after) / 2, after, end

    def _build(self) -> Solid:
        occ, radius = load_gmsh().model.occ, self.wire_diameter / 2
        held, loaded = self._point(0, -self.leg_length), self._point(self.turns, self.leg_length)
        section = (2, occ.addDisk(*held, radius, radius, zAxis=self._tangent(0), xAxis=[-1, 0, 0]))
        section = occ.extrude([section], *self.leg_length * self._tangent(0))[0]
        for start, crossing, end in self._arcs():
            leaving, arriving = crossing - start, end - crossing
            axis = np.cross(leaving, arriving)
            angle = math.atan2(np.linalg.norm(axis), leaving @ arriving)
            centre = start + np.cross(axis / np.linalg.norm(axis), leaving) / math.tan(angle / 2)
            section = occ.revolve([section], *centre, *axis, angle)[0]
        occ.extrude([section], *self.leg_length * self._tangent(self.turns))
        return self._finish({"held_end": held, "loaded_end": loaded}, 0.4 * self.wire_diameter)
