"""A needle in its trick, and a cam on its seat, each prepared once for any speed and friction."""

from collections.abc import Mapping
from functools import cached_property
from typing import ClassVar, Literal

import numpy as np

from fea._base import Floats, Integers, Sparse
from fea.knitting._setup._touch import Edge, face_patch, find_edge, stop_contacts, yarn_contact
from fea.knitting._setup._trick import build_trick, wall_stretches
from fea.machines import Machine
from fea.mesh import MeshedPart
from fea.solve import Body, Contacts, Flexibility, Reduced, Whole, along, reduce
from geometry import CamLayout, InputError, NeedleLayout
from geometry.materials import Material

_ALONG_X, _ALONG_Y, _ABOUT_Z = 0, 1, 5
# A free body's Krylov space needs a shift; this one lies amid the frequencies of a blow.
_NEEDLE_SHIFT = 20_000.0  # Hz


class PartModel:
    """What needle and cam have in common. The first `driven` contacts are those between them."""

    name: ClassVar[Literal["needle", "cam"]]
    contacts: Contacts
    fixed: Integers = np.array([], dtype=int)
    coasting: tuple[int, ...] = ()
    dashpots: Floats | float = 0.0
    driven = 1
    shift_frequency = 0.0

    def __init__(self, meshed: MeshedPart, layout: NeedleLayout | CamLayout) -> None:
        self.mesh = meshed.mesh
        self.body = Body(meshed.mesh, meshed.materials)
        self._places = layout.probes
        self._reduced: dict[int, Reduced] = {}

    @cached_property
    def flexibility(self) -> Flexibility:
        return Flexibility(self.body, self.contacts, self.fixed, self.coasting)

    @cached_property
    def probes(self) -> Mapping[str, Integers]:
        """Nodes by name: the layout's probes, each of several materials, and the whole part."""
        probes = {name: self.mesh.nodes(place) for name, place in self._places.items()}
        owners = self.body.node_materials
        present = np.unique(owners)
        for index in present if len(present) > 1 else ():
            nodes = np.flatnonzero(owners == index)
            probes[f"{self.name} in {self.material(nodes[0]).name}"] = nodes
        return probes | {self.name: np.arange(len(owners))}

    def material(self, node: int) -> Material:
        return tuple(self.body.materials.values())[int(self.body.node_materials[node])]

    def material_under(self, mean: Sparse) -> Material:
        return self.material(int(mean.argmax()))

    def whole(self) -> Whole:
        return Whole(self.body, self.contacts, self.fixed, self.dashpots)

    def reduced(self, size: int) -> Reduced:
        if size not in self._reduced:
            basis = reduce(
                self.whole(), size=size, driven=self.driven, shift_frequency=self.shift_frequency
            )
            self._reduced = {size: basis}
        return self._reduced[size]


class NeedleModel(PartModel):
    """Contacts in order: a heel edge for each of the `strokes`, trick, stops and the `yarn`."""

    name = "needle"
    shift_frequency = _NEEDLE_SHIFT

    def __init__(
        self,
        meshed: MeshedPart,
        machine: Machine,
        strokes: tuple[str, ...],
        contact_shift: float,
        factor: float,
    ) -> None:
        layout = meshed.layout
        if not isinstance(layout, NeedleLayout) or "hook" not in layout.probes:
            raise InputError("a needle needs a layout that names its heel, walls and hook")
        super().__init__(meshed, layout)
        walls = wall_stretches(layout, machine)
        height = (layout.contact_height or machine.trick_depth + machine.force_arm) + contact_shift
        self.trick_depth = float(walls[:, 2].max())
        self.force_arm = max(height - self.trick_depth, 0.0)
        heels = {"stitch": layout.heel, "raising": layout.raising_heel or layout.heel}
        self.edges: list[Edge] = [
            find_edge(self.mesh, heels[stroke], machine.replace(stroke=stroke), height, walls)
            for stroke in strokes
        ]
        self.driven = len(strokes)
        self.sliding = float(np.sign(self.edges[0].normal[0]))
        heel = float(np.mean([edge.centre[0] for edge in self.edges]))
        self.trick = build_trick(self.mesh, layout, machine, heel, self.sliding, factor)
        self.dashpots = np.outer(machine.oil_damping * self.trick.wetted, [0, 0, 1]).ravel()
        self.coasting = (_ALONG_X,) if machine.floor == "held" else (_ALONG_X, _ALONG_Y, _ABOUT_Z)
        self.contacts = Contacts.join(
            [
                *(edge.contact for edge in self.edges),
                *self.trick.contacts,
                *(stop_contacts(self.mesh, stop, machine.wall_stiffness) for stop in layout.stops),
                yarn_contact(self.mesh, layout.probes["hook"]),
            ]
        )
        self.yarn = len(self.contacts) - 1


class CamModel(PartModel):
    """Contacts in order: the heel, then stops. Its ports count against the needle's."""

    name = "cam"

    def __init__(self, meshed: MeshedPart, length: float, stop_stiffness: float) -> None:
        layout = cam_layout(meshed)
        super().__init__(meshed, layout)
        self.strike = layout.strike
        self.patch = face_patch(self.mesh, layout.strike, length)
        self.fixed = (3 * self.mesh.nodes(layout.fixed)[:, None] + np.arange(3)).ravel()
        directions = [0, 0, -1], [-1, 0, 0], [0, -1, 0]
        heel = Contacts.of(*(along(self.patch, each) for each in directions), compliance=0)
        stops = [stop_contacts(self.mesh, stop, stop_stiffness) for stop in layout.stops]
        self.contacts = Contacts.join([heel, *stops])


def cam_layout(meshed: MeshedPart) -> CamLayout:
    if not isinstance(meshed.layout, CamLayout):
        raise InputError("a cam needs a layout that names where it is struck and fixed")
    return meshed.layout
