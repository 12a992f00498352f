"""What a heel and a feature are."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, fields
from typing import ClassVar

from geometry._base import Checked, InputError
from geometry.materials import Material
from geometry.needles._sketching._sketch import Sketch


@dataclass(frozen=True, kw_only=True)
class Piece(Checked, ABC):
    """Checked dimensions that add to a needle's sketch."""

    kind: ClassVar[str]
    part: ClassVar[str]

    @property
    def _name(self) -> str:
        return type(self).__name__

    def _check(self) -> None:
        for field in fields(self):
            value = getattr(self, field.name)
            if isinstance(field.default, Material) and not isinstance(value, Material):
                raise InputError(f"{self._label(field.name)} must be a Material, not {value!r}")

    @abstractmethod
    def _draw(self, sketch: Sketch) -> None:
        """Add to the sketch, or refuse a dimension that does not fit this needle."""


@dataclass(frozen=True, kw_only=True)
class Heel(Piece):
    """What the cams strike. A needle has exactly one."""

    part: ClassVar[str] = "heel"


@dataclass(frozen=True, kw_only=True)
class Feature(Piece):
    """A slot, recess, hole or insert. A needle has any number."""

    part: ClassVar[str] = "feature"
    # A pattern that fills the free length is drawn after everything that has a place of its own.
    _fills: ClassVar[bool] = False
