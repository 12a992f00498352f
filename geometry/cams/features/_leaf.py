"""A leaf spring in the face of a solid cam."""

from dataclasses import dataclass
from typing import ClassVar, Literal

from geometry._base import Box, Range, parameter
from geometry._parts import Stop
from geometry.cams._bodies import LANDING, THINNEST, CamFeature, Solid, Workpiece
from geometry.materials import SPRING_STEEL, Material

_STOP_LENGTH = 1.0  # mm


@dataclass(frozen=True, kw_only=True)
class LeafSpring(CamFeature[Solid]):
    """A removable plate, flush with the face and clear of the body in the impact zone.

    It is held on a seat at its upper end or at both. With a `stop_gap`, a post under the strike
    catches it.
    """

    kind: ClassVar[str] = "leaf-spring"
    _body_type = Solid

    leaf_length: float = parameter(16.0, "mm", "leaf's free length", assumed=True)
    leaf_thickness: float = parameter(
        0.6, "mm", "leaf's thickness", minimum=2 * THINNEST, assumed=True
    )
    seat_length: float = parameter(3.0, "mm", "length of each seat", minimum=1, assumed=True)
    gap: float = parameter(
        1.0, "mm", "from the leaf to the body", minimum=2 * THINNEST, assumed=True
    )
    held: Literal["both", "upper"] = parameter(
        "both", "", "the leaf's ends that are held", choices=("both", "upper")
    )
    strike_fraction: float = parameter(
        0.5,
        "",
        "where the heel lands, from the upper seat, x/l",
        minimum=0.05,
        maximum=0.95,
        assumed=True,
    )
    stop_gap: float | None = parameter(None, "mm", "from the leaf to a stop; none by default")
    leaf_material: Material = SPRING_STEEL

    def _span(self, body: Solid) -> Range:
        return body._span_struck_at(self.strike_fraction, self.leaf_length)

    def _fit(self, body: Solid) -> Box:
        nearer = min(self.strike_fraction, 1 - self.strike_fraction)
        longest = body._longest(self.strike_fraction, self.seat_length + 1)
        self._require(
            "leaf_length",
            2 * LANDING / nearer,
            longest,
            "to span the strike and be seated within the face",
        )
        self._require(
            "leaf_thickness", 2 * THINNEST, body.depth - 1.2, "to leave 1 mm of the depth"
        )
        self._require(
            "gap", 2 * THINNEST, body.depth - 1 - self.leaf_thickness, "to leave 1 mm of the depth"
        )
        if self.stop_gap is not None:
            self._require(
                "stop_gap", 0.01, self.gap - THINNEST, "for a stop that stands in the gap"
            )
        start, end = self._span(body)
        along = (start - self.seat_length, end + self.seat_length)
        return Box(along, z=(-self.leaf_thickness - self.gap, 0))

    def _apply(self, body: Solid, work: Workpiece) -> None:
        (start, end), through = self._span(body), (0, body.thickness)
        under, floor = -self.leaf_thickness, -self.leaf_thickness - self.gap
        both = self.held == "both"
        work.cut(work.box((start, end if both else end + LANDING), through, (floor, 0)))
        along = (start - self.seat_length, end + self.seat_length if both else end)
        work.add("leaf", self.leaf_material, work.box(along, through, (under, 0)))
        work.refine(Box((start, end), z=(under, 0)), 2 * self.leaf_thickness)
        for root in (start, end) if both else (start,):
            work.refine(Box(root, z=under), self.leaf_thickness / 4)
        work.strike_size = self.leaf_thickness
        # A seat's edge is a sharp corner, where stress has no limit.
        clear = min(self.leaf_thickness / 2, LANDING)
        work.probes["cam_face"] = Box((start + clear, end - clear), z=(under, 0))
        if self.stop_gap is not None:
            post, top = body._span_struck_at(0.5, _STOP_LENGTH), under - self.stop_gap
            work.add("body", body.material, work.box(post, through, (floor, top)))
            work.imprint(2, work.occ.addRectangle(post[0], 0, under, _STOP_LENGTH, body.thickness))
            around = Box(post, z=(top, under))
            work.stops.append(Stop(lower=around, upper=around, axis="z"))
