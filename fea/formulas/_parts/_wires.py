"""Compliance of heels bent from flattened wire, by Castigliano's theorem.

The wire is `wire_width` wide in the needle's plane and `thickness` across it, with round edges.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fea._base import Floats
from fea.formulas._base import checked, least_work, quadrature, second_moment
from fea.formulas._blow import Compliance
from geometry import InputError


@dataclass(frozen=True, kw_only=True)
class WireSection:
    """Second moments for bending across the thickness (`weak`) and across the width, mm⁴."""

    weak: float
    strong: float


@checked
def wire_section(*, wire_width: float, thickness: float) -> WireSection:
    """The section of a flattened wire with half-round edges; both sizes in mm."""
    flat = wire_width - thickness
    if flat < 0:
        raise InputError(f"wire_width is {wire_width:g} mm; it must be at least the thickness")
    circle = math.pi * thickness**4 / 64
    offset = math.pi * thickness**2 * flat**2 / 16 + flat * thickness**3 / 6
    return WireSection(
        weak=second_moment(flat, thickness) + circle,
        strong=second_moment(thickness, flat) + circle + offset,
    )


@checked
def wire_loop_compliance(
    *,
    wire_width: float,
    thickness: float,
    loop_radius: float,
    leg_length: float,
    loaded_length: float,
    force_arm: float,
    youngs_modulus: float,
) -> Compliance:
    """A hairpin whose two legs are built in at their feet, mm/N. Derived here.

    The cam bears on one leg, loaded_length above its foot. Along the needle the hairpin is a frame
    with three redundant reactions. Across it the leg is a cantilever of force_arm above the walls.
    Lengths in mm, E in MPa.
    """
    if loaded_length > leg_length:
        raise InputError("the cam must bear on the leg: loaded_length exceeds leg_length")
    section = wire_section(wire_width=wire_width, thickness=thickness)
    turn = math.pi / 2 * loop_radius, -math.pi / 2
    pieces = [(loaded_length, 0), (leg_length - loaded_length, 0), turn, turn, (leg_length, 0)]
    along, x, y, weights = _centre_line(pieces)
    moment = np.maximum(loaded_length - along, 0)
    axial = least_work(moment, [np.ones_like(x), x, y], weights / section.strong)
    return Compliance(
        horizontal=force_arm**3 / (3 * youngs_modulus * section.weak), axial=axial / youngs_modulus
    )


@checked
def wire_heel_compliance(
    *,
    wire_width: float,
    thickness: float,
    upright_length: float,
    upper_radius: float,
    arm_length: float,
    lower_radius: float,
    force_arm: float,
    youngs_modulus: float,
    lower_turn: float = 90.0,
) -> Compliance:
    """One of two sprung wire ends, mm/N. Derived here.

    From the contact the wire runs down by upright_length, turns, runs along the needle by
    arm_length, and turns down again to where it is built in. Across the needle it is a cantilever
    of force_arm above the walls. Lengths in mm, E in MPa.
    """
    section = wire_section(wire_width=wire_width, thickness=thickness)
    quarter, last = math.pi / 2, math.radians(lower_turn)
    _, _, depth, weights = _centre_line(
        [
            (upright_length, 0),
            (quarter * upper_radius, quarter),
            (arm_length, 0),
            (last * lower_radius, -last),
        ]
    )
    return Compliance(
        horizontal=force_arm**3 / (3 * youngs_modulus * section.weak),
        axial=least_work(depth, [], weights / section.strong) / youngs_modulus,
    )


def _centre_line(pieces: Sequence[tuple[float, float]]) -> tuple[Floats, Floats, Floats, Floats]:
    """Arc length, x, y and weight of integration points on pieces given as (length, turn in rad).

    The line leaves the origin along +y.
    """
    along, weights = quadrature(np.cumsum([0, *(length for length, _ in pieces)]).tolist())
    points, heading, start = np.zeros(len(along), dtype=complex), math.pi / 2, 0.0
    for length, turn in pieces:
        share = np.clip((along - start) / length, 0, 1) if length else 0
        chord = share * length * np.sinc(share * turn / math.tau)
        points += chord * np.exp(1j * (heading + share * turn / 2))
        heading, start = heading + turn, start + length
    return along, points.real, points.imag, weights
