"""What the analyses return. Stress components run xx, yy, zz, xy, yz, xz."""

from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from fea._base import Floats
from fea.mesh import Mesh, Where
from fea.solve._bodies import Body, locate, shares
from fea.solve._elements import von_mises
from geometry import Plottable


@dataclass(frozen=True, eq=False, repr=False)
class _Fields(Plottable):
    """`displacement` is (..., nodes, 3) in mm, and every other field has the same leading axes."""

    _body: Body
    displacement: Floats

    def __post_init__(self) -> None:
        for field in fields(self)[1:]:
            _frozen(getattr(self, field.name))

    @property
    def mesh(self) -> Mesh:
        """The mesh that the fields lie on."""
        return self._body.mesh

    @cached_property
    def stress(self) -> Floats:
        """(..., nodes, 6), MPa. Where materials meet, a node shows the stiffer one's stress."""
        stress = (self._body.stress_operator @ self._columns).T
        return _frozen(stress.reshape(*self.displacement.shape[:-1], 6))

    @cached_property
    def von_mises(self) -> Floats:
        """(..., nodes), MPa."""
        return _frozen(von_mises(self.stress))

    @property
    def vector(self) -> Floats:
        """(..., degrees of freedom): the displacement in mm on the model's scikit-fem `basis`."""
        flat = self.displacement.reshape(*self.displacement.shape[:-2], -1)
        return flat[..., self._body.skfem_basis[1]]

    def displacement_at(self, point: ArrayLike) -> Floats:
        """(..., 3) in mm, at a point (x, y, z) in mm."""
        nodes, weights = locate(self.mesh, point)
        return weights @ self.displacement[..., nodes, :]

    def stress_at(self, point: ArrayLike) -> Floats:
        """(..., 6) in MPa, at a point (x, y, z) in mm."""
        nodes, weights = locate(self.mesh, point)
        rows = self._body.stress_operator[(6 * nodes[:, None] + np.arange(6)).ravel()]
        used = np.unique(rows.indices)
        nodal = (rows[:, used] @ self._columns[used]).T
        return np.asarray(weights @ nodal.reshape(*self.displacement.shape[:-2], len(nodes), 6))

    def mean_displacement(self, where: Where) -> Floats:
        """(..., 3) in mm, over a place: the motion on which a `Force` there does its work."""
        return shares(self.mesh, where) @ self.displacement

    @property
    def _columns(self) -> Floats:
        return self.displacement.reshape(-1, self._body.dofs).T

    def _describe(self, summary: str) -> str:
        return f"{type(self).__name__}({len(self.mesh.points)} nodes, {summary})"

    def _travel(self) -> str:
        return f"displacement up to {np.linalg.norm(self.displacement, axis=-1).max():.4g} mm"


@dataclass(frozen=True, eq=False, repr=False)
class StaticResult(_Fields):
    """`displacement` (mm) and the supports' `reactions` (N), each (nodes, 3).

    `strain_energy` is in N·mm.
    """

    reactions: Floats
    strain_energy: float

    def reaction(self, where: Where) -> Floats:
        """The total force (x, y, z) of the supports on the nodes in a place, N."""
        return np.asarray(self.reactions[self.mesh.nodes(where)].sum(axis=0))

    def __repr__(self) -> str:
        return self._describe(self._travel())


@dataclass(frozen=True, eq=False, repr=False)
class ModalResult(_Fields):
    """Rising `frequencies` (Hz), with 0 for each free rigid motion.

    `displacement` holds the shapes, (modes, nodes, 3), each scaled to move at most 1 mm;
    `modal_masses` (kg) go with that scale.
    """

    frequencies: Floats
    modal_masses: Floats

    def __repr__(self) -> str:
        return self._describe(f"{', '.join(f'{each:.5g}' for each in self.frequencies)} Hz")


@dataclass(frozen=True, eq=False, repr=False)
class TransientResult(_Fields):
    """`displacement` (mm) is (instants, nodes, 3) at each `time` (s).

    The energies (N·mm) are at the same instants: the kinetic energy at the start plus the loads'
    `work` equals `kinetic_energy` + `strain_energy` + `damped_energy`.
    """

    time: Floats
    kinetic_energy: Floats
    strain_energy: Floats
    damped_energy: Floats
    work: Floats

    def __repr__(self) -> str:
        return self._describe(f"{len(self.time)} instants to {self.time[-1]:g} s, {self._travel()}")


def _frozen(values: Floats) -> Floats:
    if isinstance(values, np.ndarray):
        values.flags.writeable = False
    return values
