"""Which formula goes with which needle.

A formula is registered for the exact classes of a heel and its features, so any design that
combines those gets it, and none that adds or alters a piece does.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

from fea import formulas
from fea.machines import Machine
from geometry import InputError, Sizes
from geometry.materials import Material
from geometry.needles import Design, Needle, features, heels


@dataclass(frozen=True)
class NeedleFormula:
    """`wave_material` carries a rigid blow to the hook; None where the heel is made to yield."""

    method: str
    compliance: formulas.Compliance
    above_walls: bool = True
    wave_material: Material | None = None


@dataclass(frozen=True)
class _Given:
    needle: Needle
    machine: Machine

    def piece(self, kind: type) -> Any:
        return next(piece for piece in pieces(self.needle) if type(piece) is kind)

    def sizes(self, kind: type) -> Mapping[str, float]:
        return Sizes(self.piece(kind), self.needle._lengths())

    @property
    def contact_height(self) -> float:
        return self.machine.trick_depth + self.machine.force_arm

    @property
    def moduli(self) -> dict[str, float]:
        steel = self.needle.material
        return {"youngs_modulus": steel.youngs_modulus, "shear_modulus": steel.shear_modulus}


_Formula: TypeAlias = Callable[[_Given], NeedleFormula]
_FORMULAS: dict[frozenset[type], _Formula] = {}


def pieces(needle: Needle) -> tuple[Any, ...]:
    """A needle's heel and features."""
    return needle.heel, *needle.features


def needle_formula(design: Design, machine: Machine) -> NeedleFormula | None:
    """A needle's formula, if it has one. Raises `InputError` outside that formula's range."""
    needle = design._needle
    kinds = frozenset(map(type, pieces(needle)))
    if kinds not in _FORMULAS or len(kinds) < len(pieces(needle)):
        return None
    return _FORMULAS[kinds](_Given(needle, machine))


def _formula_of(*kinds: type) -> Callable[[_Formula], _Formula]:
    return lambda formula: _FORMULAS.setdefault(frozenset(kinds), formula)


@_formula_of(heels.Plain)
def _plain(given: _Given) -> NeedleFormula:
    compliance = formulas.heel_compliance(
        heel_width=given.needle.heel_width,
        thickness=given.needle.thickness,
        force_arm=given.machine.force_arm,
        cam_angle=given.machine.cam_angle,
        **given.moduli,
    )
    return NeedleFormula(
        "heel in bending and twist", compliance, wave_material=given.needle.material
    )


@_formula_of(heels.Plain, features.SideSlots, features.MiddleSlot)
def _slotted(given: _Given) -> NeedleFormula:
    shank, middle = given.needle.step_heights[0], given.sizes(features.MiddleSlot)
    compliance = formulas.slotted_heel_compliance(
        heel_width=given.needle.heel_width,
        thickness=given.needle.thickness,
        slot_width=middle["slot_width"],
        slot_bottom=shank - given.sizes(features.SideSlots)["slot_depth"],
        slot_top=shank + given.sizes(heels.Plain)["height"] - middle["bridge_height"],
        force_arm=given.machine.force_arm,
        trick_depth=given.machine.trick_depth,
        cam_angle=given.machine.cam_angle,
        **given.moduli,
    )
    return NeedleFormula("two legs in bending and twist", compliance)


@_formula_of(heels.Plain, features.Thinning)
def _thinned(given: _Given) -> NeedleFormula:
    pushed = "+z" if given.machine.travel == "forward" else "-z"
    if given.piece(features.Thinning).side not in (pushed, "both"):
        raise InputError("the cam pushes the thinned shank against a wall, not towards its recess")
    size = given.sizes(features.Thinning)
    compliance = formulas.thinned_shank_compliance(
        heel_width=given.needle.heel_width,
        heel_height=given.sizes(heels.Plain)["height"],
        shank_height=given.needle.step_heights[0],
        thickness=size["thinned_thickness"],
        thinned_length=size["thinned_length"],
        force_arm=given.machine.force_arm,
        trick_depth=given.machine.trick_depth,
        cam_angle=given.machine.cam_angle,
        **given.moduli,
    )
    return NeedleFormula("stepped beam in bending and twist", compliance)


@_formula_of(heels.Hairpin)
def _hairpin(given: _Given) -> NeedleFormula:
    size = given.sizes(heels.Hairpin)
    compliance = formulas.wire_loop_compliance(
        wire_width=size["wire_width"],
        thickness=given.needle.thickness,
        loop_radius=size["loop_radius"],
        leg_length=size["leg_top"] - size["bend_height"],
        loaded_length=given.contact_height - size["bend_height"],
        force_arm=given.machine.force_arm,
        youngs_modulus=given.needle.material.youngs_modulus,
    )
    return NeedleFormula("wire frame by Castigliano's theorem", compliance)


@_formula_of(heels.TwinWires)
def _twin_wires(given: _Given) -> NeedleFormula:
    size = given.sizes(heels.TwinWires)
    bend_top = given.needle.step_heights[0] - size["wire_width"] / 2 + size["upper_radius"]
    compliance = formulas.wire_heel_compliance(
        wire_width=size["wire_width"],
        thickness=given.needle.thickness,
        upright_length=given.contact_height - bend_top,
        upper_radius=size["upper_radius"],
        arm_length=size["arm_length"],
        lower_radius=size["lower_radius"],
        force_arm=given.machine.force_arm,
        youngs_modulus=given.needle.material.youngs_modulus,
    )
    return NeedleFormula("wire arm by Castigliano's theorem", compliance)


@_formula_of(heels.Notch)
def _ledge(given: _Given) -> NeedleFormula:
    compliance = formulas.ledge_compliance(
        thickness=given.needle.thickness,
        force_arm=given.sizes(heels.Notch)["force_arm"],
        **given.moduli,
    )
    return NeedleFormula("ledge as a cantilever plate", compliance, above_walls=False)


@_formula_of(heels.Notch, features.LedgeRecesses)
def _recessed_ledge(given: _Given) -> NeedleFormula:
    web = formulas.heel_compliance(
        heel_width=given.sizes(features.LedgeRecesses)["web_width"],
        thickness=given.needle.thickness,
        force_arm=given.sizes(heels.Notch)["force_arm"],
        cam_angle=given.machine.cam_angle,
        **given.moduli,
    )
    compliance = _ledge(given).compliance + web
    return NeedleFormula("ledge, and its web in bending and twist", compliance, above_walls=False)


@_formula_of(heels.Plain, features.Insert)
@_formula_of(heels.Plain, features.DovetailedInsert)
def _inserted(given: _Given) -> NeedleFormula:
    (insert,) = pieces(given.needle)[1:]
    return replace(_plain(given), wave_material=insert.insert_material)
