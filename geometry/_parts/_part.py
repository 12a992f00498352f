"""A design, and the named solid that it builds in gmsh."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import ClassVar

from geometry._base import Box, Checked, Plottable
from geometry._parts._layout import CamLayout, NeedleLayout
from geometry.materials import Material


@dataclass(frozen=True)
class Refinement:
    """Elements of this size (mm, at normal accuracy) fill the box and grow outside it.

    They grow by `growth` mm for each mm of distance from the box.
    """

    box: Box
    size: float
    growth: float = 0.5


@dataclass(frozen=True, kw_only=True)
class Solid:
    """Entities of the open gmsh model, by name.

    `volumes` do not overlap, share their faces where they are bonded, and each have a material.
    `element_size` is the largest element's, in mm at normal accuracy. Curved faces get
    `elements_per_turn` at normal accuracy; 0 leaves them to the `refinements`.
    """

    volumes: Mapping[str, Sequence[int]]
    materials: Mapping[str, Material]
    element_size: float
    elements_per_turn: float = 12
    surfaces: Mapping[str, Sequence[int]] = field(default_factory=dict)
    refinements: Sequence[Refinement] = ()
    layout: NeedleLayout | CamLayout | None = None


@dataclass(frozen=True, kw_only=True)
class Part(Checked, Plottable, ABC):
    """A needle, cam or spring, as checked dimensions."""

    kind: ClassVar[str]
    part: ClassVar[str]
    rigid: ClassVar[bool] = False

    @property
    def refinable(self) -> bool:
        """Whether it is meshed here, and so can be meshed more finely."""
        return True

    @property
    def fingerprint(self) -> str | None:
        """A hash of the file that it is read from, if there is one."""
        return None

    @abstractmethod
    def _build(self) -> Solid:
        """Add the part to the open gmsh model, and synchronise it."""


@dataclass(frozen=True, kw_only=True)
class NeedlePart(Part):
    """Any needle. Its solid has a `NeedleLayout`."""

    part: ClassVar[str] = "needle"

    @property
    def edge_radius(self) -> float | None:
        """The radius of the heel where the cam touches it, mm, if it is known."""
        return None


@dataclass(frozen=True, kw_only=True)
class CamPart(Part):
    """Any cam. Its solid has a `CamLayout`; a `rigid` cam is never built."""

    part: ClassVar[str] = "cam"


def design_key(part: Part) -> tuple[type, str, str | None]:
    """Equal for the same design. A part's fields need not be hashable, and its file may change."""
    return type(part), repr(part), part.fingerprint
