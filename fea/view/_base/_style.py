"""The colours and words that scenes, charts and the report share."""

from typing import NamedTuple

from geometry import InputError, unknown_name

INK, MUTED, GRID = "#1f2933", "#616e7c", "#dfe3e8"
PASSED, FAILED = "#1b7f4b", "#c62828"
STEEL, CAM, TRICK = "#b4bec9", "#dcc9a3", "#f4f1ec"
_SERIES = ("#3e4c59", "#0072b2", "#e69f00", "#009e73", "#cc79a7", "#d55e00", "#56b4e9", "#8c6d31")
# Most of a part is hardly stressed, so zero is pale, and leaves its shape to be seen.
_RISING = ("#b7c9e2", "#4f9be0", "#22b8a0", "#e8e337", "#f59322", "#d7261e", "#6d0015")
_SIGNED = ("#1b2f8a", "#4f9be0", "#d5d9df", "#f2854a", "#a50f15")

MICROSECONDS = 1e6  # in a second


class Field(NamedTuple):
    """A signed field is coloured symmetrically about zero."""

    words: str
    unit: str
    signed: bool = False

    @property
    def colours(self) -> tuple[str, ...]:
        return _SIGNED if self.signed else _RISING


FIELDS = {
    "von_mises": Field("von Mises stress", "MPa"),
    "envelope": Field("largest von Mises stress", "MPa"),
    "axial_stress": Field("axial stress σxx", "MPa", signed=True),
    "displacement": Field("displacement", "mm"),
    **{f"stress_{axes}": Field(f"stress σ{axes}", "MPa", True) for axes in ("xx", "yy", "zz")},
    **{f"stress_{axes}": Field(f"stress τ{axes}", "MPa", True) for axes in ("xy", "yz", "xz")},
}


def series_colour(index: int) -> str:
    """Colours that the colour-blind can tell apart; the first, a grey, is the baseline's."""
    return _SERIES[index and 1 + (index - 1) % (len(_SERIES) - 1)]


def chosen(what: str, name: str | None, valid: list[str]) -> str:
    """A name from a list, by default its first."""
    if name is not None and name not in valid:
        raise InputError(unknown_name(what, str(name), valid))
    return valid[0] if name is None else name
