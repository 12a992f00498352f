"""Which formula goes with which cam.

A formula is registered for the exact class of a named design, and for the body and feature that
it is made of. A cam with any other feature gets none.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from fea import formulas
from fea.formulas import MM_PER_M, flexing_force
from fea.machines import Machine
from geometry import CamPart, InputError, cams
from geometry.cams.features import BackSlot, Cantilever, FootSlot, RubberInlay


@dataclass(frozen=True)
class Mount:
    """A sprung cam: mass in kg, stiffness in N/mm, and its motion's angle to the face."""

    mass: float
    stiffness: float
    flex_angle: float


@dataclass(frozen=True)
class CamFormula:
    """A cam with a `mount` needs the formula of two masses."""

    method: str
    compliance: formulas.Compliance = field(default_factory=formulas.Compliance)
    mount: Mount | None = None


# A formula takes the body and the feature, which in a named design are one object.
_Formula: TypeAlias = Callable[[Any, Any, Machine], CamFormula]
_FORMULAS: dict[tuple[type, ...], _Formula] = {}


def cam_formula(cam: CamPart, machine: Machine) -> CamFormula | None:
    """A cam's formula, if it has one. Raises `InputError` outside that formula's range."""
    parts = (cam, *getattr(cam, "features", ()))
    formula = _FORMULAS.get(tuple(map(type, parts)))
    return formula(cam, parts[-1], machine) if formula else None


def _formula_of(*kinds: type) -> Callable[[_Formula], _Formula]:
    return lambda formula: _FORMULAS.setdefault(kinds, formula)


@_formula_of(cams.Rigid)
@_formula_of(cams.Solid)
def _rigid(body: CamPart, feature: CamPart, machine: Machine) -> CamFormula:
    return CamFormula("rigid cam")


@_formula_of(cams.GroovedBend)
@_formula_of(cams.PlainBend, FootSlot)
def _grooved(body: cams.PlainBend, slot: FootSlot, machine: Machine) -> CamFormula:
    strip = formulas.built_in_beam(
        length=slot.slot_length,
        width=slot.strip_height,
        thickness=body.thickness,
        position=slot.strike_fraction * slot.slot_length,
        youngs_modulus=body.material.youngs_modulus,
    )
    return CamFormula("strip built in at both ends", strip.compliance)


@_formula_of(cams.RubberBacked)
@_formula_of(cams.Solid, RubberInlay)
def _rubber_backed(body: cams.Solid, inlay: RubberInlay, machine: Machine) -> CamFormula:
    bed = formulas.bed_modulus(
        length=inlay.plate_length,
        width=inlay.plate_width,
        thickness=inlay.rubber_thickness,
        youngs_modulus=inlay.rubber.youngs_modulus,
        bulk_modulus=inlay.rubber.bulk_modulus,
    )
    compliance = formulas.bedded_plate_compliance(
        length=inlay.plate_length,
        width=inlay.plate_width,
        thickness=inlay.plate_thickness,
        position=inlay.strike_offset,
        bed_modulus=bed,
        youngs_modulus=inlay.plate_material.youngs_modulus,
    )
    return CamFormula(f"free beam on an elastic bed of {bed:.3g} N/mm²", compliance)


@_formula_of(cams.ClosedSlot)
@_formula_of(cams.OpenSlot)
@_formula_of(cams.Solid, BackSlot)
def _slotted(body: cams.Solid, slot: BackSlot, machine: Machine) -> CamFormula:
    if slot.lower_end == "open":
        raise InputError("the face must be built in at both ends of the slot")
    face = formulas.built_in_beam(
        length=slot.slot_length,
        width=body.thickness,
        thickness=slot.beam_thickness,
        position=slot.strike_fraction * slot.slot_length,
        youngs_modulus=body.material.youngs_modulus,
    )
    return CamFormula("face built in at both ends", face.compliance)


@_formula_of(cams.SpringMount)
@_formula_of(cams.Solid, Cantilever)
def _sprung(body: cams.Solid, arm: Cantilever, machine: Machine) -> CamFormula:
    stiffness = formulas.cantilever_stiffness(
        length=arm.arm_length,
        width=arm.arm_width,
        thickness=arm.arm_thickness,
        youngs_modulus=arm.arm_material.youngs_modulus,
    )
    block = body.face_length * body.thickness * body.depth * body.material.density
    spring = arm.arm_length * arm.arm_width * arm.arm_thickness * arm.arm_material.density
    # By Rayleigh's method, 33/140 of a cantilever's mass moves with its tip.
    mass = (block + 33 / 140 * spring) / MM_PER_M**3
    flex = math.radians(arm.flex_angle)
    normal = math.sin(flex) * flexing_force(flex, machine.friction) / stiffness
    return CamFormula(
        "two masses, the cam on a cantilever",
        formulas.Compliance(normal=normal),
        Mount(mass, stiffness, arm.flex_angle),
    )
