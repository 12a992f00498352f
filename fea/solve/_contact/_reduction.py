"""A linear body as time stepping sees it: reduced to a few hundred coordinates, or whole."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Protocol

import numpy as np
from scipy import sparse

from fea._base import Floats, Integers, Sparse, once
from fea.solve._bodies import Body
from fea.solve._contact._basis import Modes, ritz_modes
from fea.solve._contact._contacts import Contacts
from fea.solve._runtime import product

_ALL = slice(None)
_STRIP = 64  # columns
_NEGLIGIBLE = 2e-3  # of the largest force: below it, a port's static correction is not observed


class Observer(Protocol):
    """From histories of coordinates and port forces to some `rows` of operator·displacement."""

    def __call__(self, coordinates: Floats, forces: Floats, rows: Any = ...) -> Floats: ...


@dataclass(frozen=True, eq=False)
class Whole:
    """Every unknown of a body, for plain direct integration.

    `dashpots` (N·s/mm) tie each unknown to the ground, on top of the material's damping. So do
    the springs of the `bed`, which are rows times the root of their stiffness. `stations` are
    further ports, to which contacts move as they slide.
    """

    body: Body
    contacts: Contacts
    fixed: Integers
    dashpots: Floats | float = 0.0
    bed: Sparse | None = None
    stations: Sparse | None = None
    residual = None

    @once
    def stiffness(self) -> Sparse:
        if self.bed is None:
            return self.body.stiffness
        return self.body.stiffness + self.bed.T @ self.bed

    @property
    def mass(self) -> Sparse:
        return self.body.mass

    @once
    def damping(self) -> Sparse:
        return self.body.damping + sparse.diags_array(np.full(self.body.dofs, self.dashpots))

    @once
    def ports(self) -> Sparse:
        stations = [] if self.stations is None else [self.stations]
        return sparse.vstack([self.contacts.transient_ports, *stations], format="csr")

    def stepping(self, rate: float) -> tuple[Callable[[Floats], Floats], Floats]:
        """The solver of rate²·M + rate·C + K, and its flexibility at the ports."""
        matrix = rate**2 * self.mass + rate * self.damping + self.stiffness
        factor = self.body.factorise(matrix, fixed=self.fixed)
        return factor.solve, factor.flexibility(self.ports.T)

    def energies(self, coordinates: Floats, speeds: Floats) -> Floats:
        """The power of damping, and the kinetic and strain energy, at each instant."""
        forms = (self.damping, speeds), (self.mass, speeds), (self.stiffness, coordinates)
        values = [np.einsum("ij,ji->i", rows, matrix @ rows.T) for matrix, rows in forms]
        return np.array([values[0], values[1] / 2, values[2] / 2])

    def observer(self, operator: Sparse, *, strain: bool = True) -> Observer:
        def observe(coordinates: Floats, forces: Floats, rows: Any = _ALL) -> Floats:
            return np.asarray((operator @ coordinates.T).T[:, rows])

        return observe

    def displacement(self, coordinates: Floats, forces: Floats, *, strain: bool = False) -> Floats:
        """Instants × unknowns, mm."""
        return coordinates


@dataclass(frozen=True, eq=False)
class Reduced:
    """Modes of unit mass and stiffness `squares`, with what they miss as a static correction.

    `residual` is that correction at the `ports`. Elsewhere it is worked out from the `modes` and
    the ports' `rows`, and only for ports that come to carry a force.
    """

    contacts: Contacts
    squares: Floats
    damping: Floats
    ports: Floats
    residual: Floats
    modes: Any = None
    rows: Sparse = None
    _corrections: dict[int, Floats] = field(default_factory=dict)

    @property
    def mass(self) -> Sparse:
        return sparse.eye_array(len(self.squares))

    @property
    def stiffness(self) -> Sparse:
        return sparse.diags_array(self.squares)

    def inverse(self, rate: float) -> Floats:
        """(rate²·M + rate·C + K)⁻¹."""
        return np.linalg.inv(rate * self.damping + np.diag(rate**2 + self.squares))

    def stepping(self, rate: float) -> tuple[Callable[[Floats], Floats], Floats]:
        """As `Whole.stepping`."""
        inverse = self.inverse(rate)
        return inverse.dot, self.ports @ inverse @ self.ports.T

    def energies(self, coordinates: Floats, speeds: Floats) -> Floats:
        """As `Whole.energies`."""
        damped, half = np.zeros(len(speeds)), self._folded_damping
        for start in range(0, len(half), _STRIP):
            above, strip = slice(start + _STRIP), slice(start, start + _STRIP)
            damped += np.vecdot(speeds[:, above] @ half[above, strip], speeds[:, strip])
        strain = np.square(coordinates) @ self.squares
        return np.array([damped, np.vecdot(speeds, speeds) / 2, strain / 2])

    @once
    def _folded_damping(self) -> Floats:
        """An upper triangle with the same quadratic form, for half of the work."""
        return (np.triu(self.damping) + np.tril(self.damping, -1).T).astype(np.float32)

    def observer(self, operator: Sparse, *, strain: bool = True) -> Observer:
        """A `strain` operator, such as stress, is blind to rigid motion."""
        # In single precision a long rigid travel would drown the strain in round-off.
        first = self.modes.rigid * strain
        by_mode = product(operator, self.modes.shapes)[:, first:]
        by_port = np.empty((len(self.ports), operator.shape[0]), np.float32)
        known, largest = np.zeros(len(self.ports), dtype=bool), 0.0

        def observe(coordinates: Floats, forces: Floats, rows: Any = _ALL) -> Floats:
            nonlocal largest
            sizes = np.maximum(forces.max(axis=0), -forces.min(axis=0))
            largest = max(largest, sizes.max())
            used = sizes > np.where(known, 0, _NEGLIGIBLE * largest)
            if len(new := np.flatnonzero(used & ~known)):
                by_port[new], known[new] = product(operator, self._corrected(new)).T, True
            observed = coordinates[:, first:].astype(np.float32) @ by_mode[rows].T
            observed += forces[:, used] @ (
                by_port[used] if rows is _ALL else by_port[np.ix_(used, rows)]
            )
            return np.asarray(observed)

        return observe

    def displacement(self, coordinates: Floats, forces: Floats, *, strain: bool = False) -> Floats:
        """Instants × unknowns, mm. For a `strain`, rigid motion is left out."""
        first, modes = self.modes.rigid * strain, self.modes
        elastic = coordinates - forces @ self.ports / (self.squares + modes.shift)
        elastic[:, :first] -= coordinates[:, :first]
        moved = modes.factor.solve_single(product(self.rows.T, forces.T.astype(np.float32)))
        moved += modes.shapes @ elastic.T.astype(np.float32)
        return np.asarray(moved.T)

    def _corrected(self, ports: Integers) -> Floats:
        """Unknowns × ports: the displacement under a unit force that the modes miss."""
        if missing := [port for port in ports.tolist() if port not in self._corrections]:
            forces = np.eye(len(self.ports))[missing]
            shapes = self.displacement(np.zeros((len(missing), len(self.squares))), forces)
            self._corrections.update(zip(missing, shapes.copy(), strict=True))
        return np.array([self._corrections[port] for port in ports.tolist()]).T


def reduce(whole: Whole, *, size: int, driven: int, shift_frequency: float) -> Reduced:
    """Reduce a body to at most `size` modes that suit a blow on its first `driven` contacts."""
    struck = whole.ports[(len(whole.contacts) * np.arange(3)[:, None] + np.arange(driven)).ravel()]
    options: dict[str, Any] = {"size": size, "shift_frequency": shift_frequency, "bed": whole.bed}
    return on_modes(whole, ritz_modes(whole.body, whole.fixed, struck, **options))


def on_modes(whole: Whole, modes: Modes) -> Reduced:
    """A body on modes that were found for its mesh, supports and bed."""
    ports = product(whole.ports, modes.shapes).astype(float)
    modal = ports / (modes.squares + modes.shift) @ ports.T
    dashpots = np.full(whole.body.dofs, whole.dashpots)
    damped = modes.shapes[dashpots > 0] * np.sqrt(dashpots[dashpots > 0, None])
    return Reduced(
        contacts=whole.contacts,
        squares=modes.squares,
        damping=modes.damping + damped.T @ damped,
        ports=ports,
        residual=modes.factor.flexibility(whole.ports.T) - modal,
        modes=modes,
        rows=whole.ports,
    )


def point_mass(mass: float, compliance: float) -> Reduced:
    """A free mass (tonnes) with one frictionless contact, on a spring (mm/N)."""
    contacts = Contacts.of(sparse.csr_array((1, 1)), compliance=compliance)
    ports = np.array([[1 / np.sqrt(mass)], [0], [0]])
    return Reduced(contacts, np.zeros(1), np.zeros((1, 1)), ports, np.zeros((3, 3)))
