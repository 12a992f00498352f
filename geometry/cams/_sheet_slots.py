"""Slots in a sheet cam's flange."""

from dataclasses import dataclass
from typing import ClassVar

from geometry._parameters import parameter
from geometry._places import Box, Range
from geometry.cams._body import LANDING, THINNEST, CamFeature
from geometry.cams._sheet import PlainBend
from geometry.cams._workpiece import Workpiece, slot_outline


@dataclass(frozen=True, kw_only=True)
class FootSlot(CamFeature[PlainBend]):
    """A through slot with round ends along the flange's foot. It frees a strip to flex."""

    kind: ClassVar[str] = "foot-slot"
    _body_type = PlainBend

    slot_length: float = parameter(22.0, "mm", "slot's length, tip to tip", assumed=True)
    slot_width: float = parameter(1.2, "mm", "slot's width", minimum=0.2, assumed=True)
    strip_height: float = parameter(
        3.0, "mm", "from the flange's edge to the slot, w", assumed=True
    )
    strike_fraction: float = parameter(
        0.5, "", "where the heel lands, from the slot's upper end, x/l", maximum=0.95, assumed=True
    )

    def _span(self, body: PlainBend) -> Range:
        start = body.strike_position - self.strike_fraction * self.slot_length
        return start, start + self.slot_length

    def _fit(self, body: PlainBend) -> Box:
        sheet, face = body.thickness, body.face_length
        check_strip(self, body)
        room = body._longest(self.strike_fraction, sheet)
        self._require("slot_length", 2 * self.slot_width, room, "to end within the face")
        self._advise("slot_width", 1.5 * sheet, 2.5 * sheet)
        self._advise("slot_length", 0.3 * face, 0.5 * face)
        beyond = (1 - self.strike_fraction) * self.slot_length
        body._advise("strike_position", 0.8 * face - beyond, 0.9 * face - beyond)
        return Box(self._span(body), (0, self.strip_height + self.slot_width), (-sheet, 0))

    def _apply(self, body: PlainBend, work: Workpiece) -> None:
        start, end = self._span(body)
        width, sheet = self.slot_width, body.thickness
        across = (self.strip_height, self.strip_height + width)
        work.cut(work.prism("xy", slot_outline((start, end), across), (-sheet, 0)))
        flange = (-sheet, 0)
        work.refine(Box((start, end), (0, self.strip_height), flange), 2 * sheet)
        for tip in (start + width / 4, end - width / 4):
            work.refine(Box((tip - width / 4, tip + width / 4), across, flange), width / 4.5)
        work.probes["cam_face"] = Box((start - width, end + width), (0, body.flat_height), flange)


def check_strip(feature: FootSlot, body: PlainBend) -> None:
    """Refuse a strip that the heel misses, or a slot that cuts into the bend."""
    lowest, highest = body.strike_height + LANDING, body.flat_height - THINNEST
    feature._require("slot_width", 0.2, highest - lowest, "to lie between the heel and the bend")
    feature._require(
        "strip_height",
        lowest,
        highest - feature.slot_width,
        "so that the slot lies between the heel and the bend",
    )
