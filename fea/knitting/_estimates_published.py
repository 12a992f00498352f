"""The values in print, by Pipa, Pleshko, Berezin and colleagues, and the cases they belong to."""

import dataclasses
from collections import Counter
from functools import cache

from fea.knitting._estimates_needles import pieces
from fea.knitting._results import Case, Published
from geometry import cams, needles
from geometry._parameters import Checked
from geometry._proportions import Sizes


def published(case: Case) -> Published | None:
    """The published values, if the parts have their default dimensions and stand in a KO-2.

    Speed and friction may differ, since no published compliance depends on them.
    """
    if not isinstance(case.needle, needles.Design):
        return None
    drawing = _drawing(case.needle)
    for original, values in _in_print():
        same_trick = all(
            getattr(case.machine, name) == getattr(original.machine, name)
            for name in ("stroke", "cam_angle", "force_arm", "trick_depth")
        )
        if same_trick and case.cam == original.cam and drawing == _drawing(original.needle):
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
    load_reduction: float | None, compliance: float | None, note: str = ""
) -> Published:
    return Published(
        load_reduction=load_reduction, compliance=compliance, basis="calculated", note=note
    )


@cache
def _in_print() -> list[tuple[Case, Published]]:
    standard = needles.Standard()
    measured = Published(
        load_reduction=2.09,
        compliance=None,
        basis="measured",
        note="20 impacts each at 0.9 m/s, by an uncalibrated gauge on a sprung cam",
    )
    return [
        (Case(needle=standard), _calculated(1.0, 7.25e-4, "the baseline of all coefficients")),
        (Case(needle=needles.SlottedHeel()), measured),
        (Case(needle=needles.ThinnedShank()), _calculated(2.57, 4.789e-3)),
        (
            Case(needle=needles.WireLoop()),
            _calculated(3.68, 9.852e-3, "adds the axial compliance unconverted"),
        ),
        (
            Case(needle=standard, cam=cams.GroovedBend()),
            _calculated(7.0, 3.62e-2, "for any bend that yields 0.2 mm at 0.71 m/s; no dimensions"),
        ),
        (
            Case(needle=standard, cam=cams.RubberBacked()),
            _calculated(
                4.3, 1 / 74.57, "a bed of 24 N/mm²; adds the plate's compliance unconverted"
            ),
        ),
    ]
