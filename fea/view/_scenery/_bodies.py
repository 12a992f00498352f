"""The surface that is drawn of a part, and the solid behind it that a cut lays open."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from fea._base import Floats, Integers
from fea.view._base import STEEL

CREASE = 40  # degrees between facets at which an edge is drawn


@dataclass(frozen=True, kw_only=True, eq=False)
class Nodes:
    """`deformation` (frames × points × 3) is magnified, and `travel` (frames × 3) is not.

    Each of the `fields` is frames × points, or 1 × points where it does not change.
    """

    points: Floats
    deformation: Floats | None = None
    travel: Floats | None = None
    fields: Mapping[str, Floats] = field(default_factory=dict)

    def moved(self, frame: int, scale: float) -> Floats:
        bent = 0 if self.deformation is None else scale * self.deformation[frame]
        return self.points + bent + (0 if self.travel is None else self.travel[frame])

    def values(self, frame: int, name: str) -> Floats:
        frames = self.fields[name]
        return np.asarray(frames[frame if len(frames) > 1 else 0])

    def at(self, frame: int, names: Sequence[str]) -> Self:
        """One frame and some fields alone."""
        kept = slice(frame, frame + 1)
        return replace(
            self,
            deformation=None if self.deformation is None else self.deformation[kept],
            travel=None if self.travel is None else self.travel[kept],
            fields={n: v[kept] if len(v) > 1 else v for n, v in self.fields.items() if n in names},
        )


@dataclass(frozen=True, kw_only=True, eq=False)
class Solid(Nodes):
    """Quadratic tetrahedra or hexahedra."""

    cells: Integers


@dataclass(frozen=True, kw_only=True, eq=False)
class Skin(Nodes):
    """A surface of triangles, with its elements' `edges` as pairs of points.

    A skin that only serves the picture, such as the trick's wall, has no `solid` and no `edges`.
    """

    part: str
    triangles: Integers
    edges: Integers | None = None
    solid: Solid | None = None
    colour: str = STEEL
    opacity: float = 1.0

    def at(self, frame: int, names: Sequence[str]) -> Self:
        return replace(super().at(frame, names), solid=self.solid and self.solid.at(frame, names))

    def outline(self) -> Integers:
        """Pairs of points along creases, open borders, and the rims of faces that look along z.

        The rims let a shallow recess with rounded ends show.
        """
        corners = self.points[self.triangles]
        normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
        normals /= np.maximum(np.linalg.norm(normals, axis=1, keepdims=True), 1e-300)
        level = np.ptp(corners[..., 2], axis=1) < 1e-6
        sides = np.sort(self.triangles[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2)).astype(np.int64)
        keys = sides[:, 0] * len(self.points) + sides[:, 1]
        order = np.argsort(keys)
        _, start, count = np.unique(keys[order], return_index=True, return_counts=True)
        one, other = order[start] // 3, order[start + count - 1] // 3
        sharp = np.abs((normals[one] * normals[other]).sum(axis=1)) < np.cos(np.radians(CREASE))
        return np.asarray(sides[order[start]][sharp | (count != 2) | (level[one] != level[other])])
