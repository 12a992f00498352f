"""One needle against one cam."""

from collections.abc import Sequence
from copy import deepcopy
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from fea import formulas
from fea.knitting._records import Arrangement, Case, Placement
from fea.knitting._setup._cache import cam_model, meshed, needle_model
from fea.knitting._setup._models import CamModel, NeedleModel, PartModel, cam_layout
from fea.machines import Machine
from fea.solve import NORMALS, Contacts, Pressed
from geometry import Point
from geometry.materials import CAM_STEEL

_SEATING_FORCE = 1e-3  # N


@dataclass(frozen=True, eq=False)
class Pair:
    """The prepared parts of a case; `cam` is None where it is rigid."""

    needle: NeedleModel
    cam: CamModel | None
    machine: Machine

    @classmethod
    def of(cls, case: Case, factor: float, strokes: Sequence[str] = ()) -> Self:
        """Elements are `factor` times their normal size. `strokes` defaults to the machine's."""
        machine = case.machine
        shift = 0.0 if case.cam.rigid else cam_layout(meshed(case.cam, factor)).contact_shift
        needle = needle_model(
            case.needle, machine, tuple(strokes) or (machine.stroke,), shift, factor
        )
        if case.cam.rigid:
            return cls(needle, None, machine)
        length = needle.edges[0].length
        return cls(needle, cam_model(case.cam, length, machine.wall_stiffness, factor), machine)

    @property
    def parts(self) -> list[PartModel]:
        return [self.needle] if self.cam is None else [self.needle, self.cam]

    @property
    def contact_modulus(self) -> float:
        """The harmonic mean of the heel's and the cam's Young's modulus, MPa."""
        heel = self.needle.material_under(self.needle.edges[0].mean)
        face = CAM_STEEL if self.cam is None else self.cam.material_under(self.cam.patch)
        return 2 / (1 / heel.youngs_modulus + 1 / face.youngs_modulus)

    @property
    def crushing(self) -> float:
        """The local compliance of the heel's edge on the cam, along the normal, mm/N."""
        length = self.needle.edges[0].length
        return formulas.crushing_compliance(length=length, youngs_modulus=self.contact_modulus)

    def design_parameter(self, cam_angle: float) -> float:
        """K by formula, for this needle's own force arm and trick. A jam is refused."""
        return formulas.design_parameter(
            cam_angle=cam_angle,
            friction=self.machine.friction,
            force_arm=self.needle.force_arm,
            trick_depth=self.needle.trick_depth,
        )

    def seated(self) -> Pressed:
        """The needle leaning on the walls under a vanishing force.

        Every cam pushes it the same way across the trick, so each blow finds it like this.
        """
        return self.needle.flexibility.press(_SEATING_FORCE, friction=0.0)

    def seated_contacts(self) -> Contacts:
        """The needle's contacts as a transient begins: seated, with the cam just touching."""
        contacts, driven = self.needle.contacts, self.needle.driven
        heel = np.arange(len(contacts)) < driven
        opening = np.maximum(contacts.gap + self.seated().displacements[NORMALS], 0)
        return replace(
            contacts,
            gap=np.where(heel | contacts.two_sided, 0, opening),
            compliance=np.where(heel, self.crushing, contacts.compliance),
            drag=np.where(np.arange(len(contacts)) == self.needle.yarn, self.machine.yarn_load, 0),
        )

    def arrangement(self) -> Arrangement:
        edge, trick = self.needle.edges[0], self.needle.trick
        parts = {"needle": Placement(mesh=deepcopy(self.needle.mesh), transform=np.eye(4))}
        if self.cam is not None:
            transform = np.eye(4)
            transform[:3, :3] = np.column_stack([edge.tangent, [0, 1, 0], edge.normal])
            transform[:3, 3] = edge.centre - transform[:3, :3] @ self.cam.strike
            parts["cam"] = Placement(mesh=deepcopy(self.cam.mesh), transform=transform)
        return Arrangement(
            parts=parts,
            walls=trick.walls.copy(),
            trick=trick.faces,
            contact=point(edge.centre),
            normal=point(edge.normal),
        )


def point(coordinates: Sequence[float] | np.ndarray) -> Point:
    x, y, z = map(float, coordinates)
    return x, y, z
