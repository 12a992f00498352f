"""The values in print, by Pipa, Pleshko, Berezin and colleagues, and the cases they belong to."""

import dataclasses
from collections import Counter
from functools import cache

from fea.knitting._estimates._needles import pieces
from fea.knitting._records import Case, Published
from fea.machines import KO2, Machine
from geometry import CamPart, Checked, Sizes, cams, needles
from geometry.materials import NYLON, PVC, TEXTOLITE

_SYMMETRIC = (needles.Standard, needles.SlottedHeel, needles.Ledge, needles.PolymerInsert)


def published(case: Case) -> Published | None:
    """The published values, if the parts have their default dimensions and stand in a KO-2.

    Speed and friction may differ, since no published compliance depends on them. Values that were
    found at one speed give that `speed`. A needle that is not known to be the same on both
    sides has published values for forward travel only.
    """
    if not isinstance(case.needle, needles.Design):
        return None
    drawing = _drawing(case.needle)
    for needle, cam, machine, values in _in_print():
        same_trick = all(
            getattr(case.machine, name) == getattr(machine, name)
            for name in ("stroke", "cam_angle", "force_arm", "trick_depth", "contact_length")
        )
        same_side = case.machine.travel == machine.travel or isinstance(needle, _SYMMETRIC)
        if same_trick and same_side and case.cam == cam and drawing == _drawing(needle):
            return values
    return None


def _drawing(design: needles.Design) -> Counter[object]:
    """What a needle is made of, whether its dimensions were given or left to their defaults."""
    needle = design._needle
    lengths = needle._lengths()

    def described(piece: Checked) -> object:
        given = {field.name: getattr(piece, field.name) for field in dataclasses.fields(piece)}
        rounded = {name: round(size, 6) for name, size in Sizes(piece, lengths).items()}
        return type(piece), *(given | rounded).items()

    return Counter(map(described, (needle.blank, *pieces(needle))))


def _calculated(
    reduction: float | None, compliance: float | None, note: str = "", speed: float | None = None
) -> Published:
    return Published(
        load_reduction=reduction, compliance=compliance, basis="calculated", note=note, speed=speed
    )


@cache
def _in_print() -> list[tuple[needles.Design, CamPart, Machine, Published]]:
    standard, rigid, raising = needles.Standard(), cams.Rigid(), KO2.replace(stroke="raising")
    unconverted = "adds the axial compliance unconverted"
    gauged = "20 impacts each at 0.9 m/s, by an uncalibrated gauge on a sprung cam"
    by_needle: dict[needles.Design, Published] = {
        standard: _calculated(1.0, 7.25e-4, "the baseline of all coefficients"),
        needles.SlottedHeel(): Published(
            load_reduction=2.09, compliance=None, basis="measured", note=gauged, speed=0.9
        ),
        needles.ThinnedShank(): _calculated(2.57, 4.789e-3),
        needles.WireLoop(): _calculated(3.68, 9.852e-3, unconverted),
        needles.TwoWireHeels(): _calculated(5.65, 2.313e-2, unconverted),
        needles.RelievedWalls(): _calculated(6.0, None, "about 6; no dimensions are given"),
        # No coefficient against the standard needle is published for a ledge.
        needles.Ledge(): _calculated(None, 3.8e-4),
        needles.RecessedLedge(): _calculated(None, 9.6e-4, "n is 1.6 against the plain ledge"),
    }
    for polymer, stress in ((TEXTOLITE, 39.4), (PVC, 15.8), (NYLON, 8.55)):
        note = f"hook stress {stress} MPa at 1 m/s, against 277.2 MPa in steel"
        by_needle[needles.PolymerInsert(insert_material=polymer)] = _calculated(
            None, None, note, 1.0
        )
    by_cam = {
        cams.GroovedBend(): _calculated(
            7.0,
            3.62e-2,
            "for any bend that yields 0.2 mm at 0.71 m/s; no dimensions are given",
            0.71,
        ),
        cams.RubberBacked(): _calculated(
            4.3, 1 / 74.57, "for a bed of 24 N/mm²; adds the plate's compliance unconverted"
        ),
    }
    return [
        *((needle, rigid, KO2, values) for needle, values in by_needle.items()),
        *((standard, cam, KO2, values) for cam, values in by_cam.items()),
        (needles.TwoWireHeels(), rigid, raising, _calculated(6.14, 2.733e-2, unconverted)),
    ]
