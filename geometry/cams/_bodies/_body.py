"""A cam is a body and a list of features."""

import dataclasses
from abc import ABC, abstractmethod
from dataclasses import dataclass
from itertools import combinations
from typing import Any, ClassVar, Generic, TypeVar

from geometry._base import Box, Checked, InputError, Range, parameter
from geometry._parts import CamPart, Solid
from geometry.cams._bodies._workpiece import Workpiece
from geometry.materials import CAM_STEEL, Material

# Thinner metal than this (mm) can be neither made nor meshed at a bearable cost.
THINNEST = 0.1
# The heel needs this much face (mm) on either side of the point that it strikes.
LANDING = 0.5

Body = TypeVar("Body", bound="CamBody")


@dataclass(frozen=True, kw_only=True)
class CamFeature(Checked, ABC, Generic[Body]):
    """Something cut from a cam's body or let into it, placed about the point of the strike."""

    kind: ClassVar[str]
    part: ClassVar[str] = "cam-feature"
    _body_type: ClassVar[type["CamBody"]]

    @abstractmethod
    def _fit(self, body: Body) -> Box:
        """Refuse dimensions that the body cannot take, and return the room that is taken."""

    @abstractmethod
    def _apply(self, body: Body, work: Workpiece) -> None:
        """Change the workpiece."""


@dataclass(frozen=True, kw_only=True)
class CamBody(CamPart):
    """A cam's main piece. The heel slides from its upper end at x = 0 towards its lower end.

    A named design inherits from a body and a feature, and so has the parameters of both.
    """

    face_length: float = parameter(30.0, "mm", "working face's length", maximum=200, assumed=True)
    strike_position: float = parameter(
        15.0, "mm", "from the face's upper end to where the heel lands", assumed=True
    )
    material: Material = CAM_STEEL
    features: tuple[CamFeature[Any], ...] = ()

    def _check_body(self) -> None:
        """Check the limits that the body's own dimensions set on each other."""

    @abstractmethod
    def _shape(self) -> Workpiece:
        """Make the plain body."""

    def _span_struck_at(self, fraction: float, length: float) -> Range:
        """The stretch of the face of this length that the heel strikes at this fraction."""
        start = self.strike_position - fraction * length
        return start, start + length

    def _longest(self, fraction: float, margin: float) -> float:
        """The longest span that is struck at this fraction and ends a margin within the face."""
        above = (self.strike_position - margin) / fraction
        below = self.face_length - self.strike_position - margin
        return min(above, below / (1 - fraction))

    def _all_features(self) -> tuple[CamFeature[Any], ...]:
        return (self, *self.features) if isinstance(self, CamFeature) else self.features

    def _check(self) -> None:
        if not isinstance(self.features, tuple | list):
            raise InputError(f"{self._label('features')} must be a list, not {self.features!r}")
        object.__setattr__(self, "features", tuple(self.features))
        for field in dataclasses.fields(self):
            _check_material(self, field)
        for feature in self.features:
            if not isinstance(feature, CamFeature) or isinstance(feature, CamBody):
                raise InputError(f"{self._label('features')} takes cam features, not {feature!r}")
            if not isinstance(self, feature._body_type):
                raise InputError(
                    f"{type(feature).__name__} needs a {feature._body_type.__name__} body, "
                    f"which {type(self).__name__} has not"
                )
            for field in dataclasses.fields(feature):
                _check_material(feature, field)
        self._require(
            "strike_position", LANDING, self.face_length - LANDING, "to lie within face_length"
        )
        self._check_body()
        rooms = [(type(feature).__name__, feature._fit(self)) for feature in self._all_features()]
        for (one, room), (other, other_room) in combinations(rooms, 2):
            if _touch(room, other_room):
                raise InputError(
                    f"{one} in {room!r} and {other} in {other_room!r} run into each other; "
                    f"leave {THINNEST:g} mm between them"
                )

    def _build(self) -> Solid:
        work = self._shape()
        for feature in self._all_features():
            feature._apply(self, work)
        return work.finish()


def _check_material(owner: Checked, field: dataclasses.Field[Any]) -> None:
    value = getattr(owner, field.name)
    if field.type is Material and not isinstance(value, Material):
        raise InputError(f"{owner._label(field.name)} must be a Material, not {value!r}")


def _touch(one: Box, other: Box) -> bool:
    return all(
        max(one.low[axis], other.low[axis]) - min(one.high[axis], other.high[axis])
        < THINNEST - 1e-9
        for axis in range(3)
    )
