"""A part's yielding at the contact, and the two ways of adding it up to a pair compliance."""

import math
from dataclasses import dataclass
from typing import Literal, TypeAlias

from fea.formulas._base import checked
from fea.formulas._blow._impact import axial_force_ratio
from geometry import Checked, InputError, parameter, unknown_name

Convention: TypeAlias = Literal["consistent", "published"]


def is_published(convention: str) -> bool:
    names = ("consistent", "published")
    if convention not in names:
        raise InputError(unknown_name("convention", str(convention), names))
    return convention == "published"


@checked
def normal_force_ratio(*, cam_angle: float, friction: float) -> float:
    """The cam's normal force for each newton of horizontal force: cos ρ/sin(α + ρ).

    Parameters
    ----------
    cam_angle : α, degrees.
    friction : μ = tan ρ.

    References
    ----------
    Derived here, from the statics of the contact.
    """
    angle = math.radians(cam_angle)
    return 1 / (math.sin(angle) + friction * math.cos(angle))


@dataclass(frozen=True, kw_only=True)
class Compliance(Checked):
    """A part's deflection in each direction, for each newton in that same direction.

    `+` joins two parts in series, and `pair` gives the pair compliance δ.

    Parameters
    ----------
    horizontal : across the needle's thickness, mm/N.
    axial : along the needle, mm/N.
    normal : square to the cam's face, mm/N.
    """

    horizontal: float = parameter(0.0, "mm/N", "across the needle's thickness", minimum=0)
    axial: float = parameter(0.0, "mm/N", "along the needle", minimum=0)
    normal: float = parameter(0.0, "mm/N", "square to the cam's face", minimum=0)

    def __add__(self, other: "Compliance") -> "Compliance":
        return Compliance(
            horizontal=self.horizontal + other.horizontal,
            axial=self.axial + other.axial,
            normal=self.normal + other.normal,
        )

    @checked
    def pair(
        self, *, cam_angle: float, friction: float, convention: Convention = "consistent"
    ) -> float:
        """The pair compliance δ = (horizontal deflection·tan α + axial deflection)/P, mm/N.

        Parameters
        ----------
        cam_angle : α, degrees.
        friction : μ = tan ρ.
        convention : "consistent" takes every term for each newton of the horizontal force P, as FE
            does. "published" adds the axial and normal terms without converting them.

        References
        ----------
        Pipa, Pleshko, Berezin and colleagues.
        """
        angle = math.radians(cam_angle)
        across = self.horizontal * math.tan(angle)
        if is_published(convention):
            return across + self.axial + self.normal
        along = self.axial * axial_force_ratio(cam_angle=cam_angle, friction=friction)
        square = self.normal * normal_force_ratio(cam_angle=cam_angle, friction=friction)
        return across + along + square / math.cos(angle)
