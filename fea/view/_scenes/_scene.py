"""What a 3D view shows, as plain arrays in mm that another process can draw."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from numbers import Real
from typing import Any, TypedDict

import numpy as np

from fea._base import Floats, Integers
from fea.view._base import FIELDS, STEEL, chosen
from geometry import InputError

_QUARTERS = (1, 1.2, 1.5, 2, 2.5, 3, 3.5, 4, 4.5, 5, 6, 7, 8, 9, 10, 12)
_DEFORMED_SHARE = 0.08  # of the first focus's diagonal


@dataclass(frozen=True, kw_only=True, eq=False)
class Skin:
    """A surface of triangles, and the `lines` (pairs of points) drawn on it.

    `deformation` (frames × points × 3) is magnified, and `travel` (frames × 3) is not. Each of
    the `fields` is frames × points, or 1 × points where it does not change.
    """

    part: str
    points: Floats
    triangles: Integers
    lines: Integers | None = None
    colour: str = STEEL
    opacity: float = 1.0
    deformation: Floats | None = None
    travel: Floats | None = None
    fields: Mapping[str, Floats] = field(default_factory=dict)

    def moved(self, frame: int, scale: float) -> Floats:
        bent = 0 if self.deformation is None else scale * self.deformation[frame]
        return self.points + bent + (0 if self.travel is None else self.travel[frame])

    def at(self, frame: int, names: Sequence[str]) -> "Skin":
        """One frame and some fields alone."""
        kept = slice(frame, frame + 1)
        return replace(
            self,
            deformation=None if self.deformation is None else self.deformation[kept],
            travel=None if self.travel is None else self.travel[kept],
            fields={n: v[kept] if len(v) > 1 else v for n, v in self.fields.items() if n in names},
        )


@dataclass(frozen=True, eq=False)
class Focus:
    """A camera that takes in `points` from the side `direction`, with the `hidden` parts removed.

    An `own_range` of colours is for a place whose stresses would vanish beside the heel's.
    """

    points: Floats
    direction: Sequence[float]
    hidden: tuple[str, ...] = ()
    own_range: bool = False
    margin: float = 1.1

    def holds(self, skin: Skin) -> Any:
        """A mask of the skin's points that lie in the box round `points`."""
        low, high = self.points.min(axis=0), self.points.max(axis=0)
        inside = ((skin.points >= low) & (skin.points <= high)).all(axis=1)
        return inside & (skin.part not in self.hidden)


@dataclass(frozen=True, kw_only=True, eq=False)
class Panel:
    """One design. Each frame has a caption and a stop on the slider; it opens at frame `first`.

    `history` is the curve (x, y) that is plotted above the slider.
    """

    skins: Sequence[Skin]
    foci: Mapping[str, Focus]
    title: str = ""
    alert: str = ""
    captions: Sequence[str] = ("",)
    stops: Sequence[float] = (0.0,)
    first: int = 0
    history: tuple[Floats, Floats] | None = None

    def nearest(self, stop: float) -> int:
        return int(np.abs(np.subtract(self.stops, stop)).argmin())


class Look(TypedDict, total=False):
    """The options of every 3D view of a result."""

    field: str
    scale: float
    colour_range: tuple[float, float]
    focus: str


@dataclass(frozen=True, kw_only=True, eq=False)
class Scene:
    """Panels that share a camera, a colour scale, a deformation `scale` and a slider.

    An `overview` sets a single panel's second and last foci beside `focus`. The colour `ranges`
    go by focus and field. `key` names the colours of a scene with no field. `axes` label the
    slider and the histories.
    """

    panels: Sequence[Panel]
    field: str | None = None
    ranges: Mapping[str, Mapping[str, tuple[float, float]]]
    scale: float | None = None
    focus: str
    overview: bool
    key: Mapping[str, str]
    axes: tuple[str, str] = ("", "")

    @property
    def foci(self) -> list[str]:
        return list(self.ranges)

    @property
    def stops(self) -> Floats:
        return np.unique(np.concatenate([panel.stops for panel in self.panels]))

    def still(self) -> "Scene":
        """Just what the opening picture shows, which is far less to send to another process."""
        names = [self.field] if self.field else []
        panels = [
            replace(
                panel,
                skins=[skin.at(panel.first, names) for skin in panel.skins],
                captions=[panel.captions[panel.first]],
                stops=[panel.stops[panel.first]],
                first=0,
                history=None,
            )
            for panel in self.panels
        ]
        return replace(self, panels=panels)


def compose(
    panels: Sequence[Panel],
    look: Look,
    axes: tuple[str, str] = ("", ""),
    key: Mapping[str, str] | None = None,
) -> Scene:
    """Settle the scales that the panels share, and check the user's choices."""
    skins = [skin for panel in panels for skin in panel.skins]
    names = list(dict.fromkeys(name for skin in skins for name in skin.fields))
    everywhere = {name: _range(name, [(skin, slice(None)) for skin in skins]) for name in names}
    ranges = {}
    for place, focus in sorted(
        {n: f for panel in panels for n, f in panel.foci.items()}.items(),
        key=lambda item: item[0] == "whole",
    ):
        ranges[place] = dict(everywhere)
        if focus.own_range:
            held = [(s, p.foci[place].holds(s)) for p in panels for s in p.skins]
            ranges[place] = {name: _range(name, held) for name in names}
    shown = chosen("field", look.get("field"), names) if names else None
    if shown and "colour_range" in look:
        for each in ranges.values():
            each[shown] = _checked_range(look["colour_range"])
    return Scene(
        panels=panels,
        field=shown,
        ranges=ranges,
        scale=number("scale", look["scale"]) if "scale" in look else _scale(panels),
        focus=chosen("focus", look.get("focus"), list(ranges)),
        overview="focus" not in look and len(panels) == 1 and len(ranges) > 2,
        key=key or {},
        axes=axes,
    )


def is_slender(points: Floats) -> bool:
    """Whether a part is as long and thin along x as a needle."""
    size = np.ptp(points, axis=0)
    return bool(size[0] > 8 * size[1:].max())


def number(name: str, value: object, low: float = 0.0, high: float = math.inf) -> float:
    """Refuse an option that is not a finite number in a range."""
    if isinstance(value, Real) and math.isfinite(value) and low <= float(value) <= high:
        return float(value)
    limits = f"from {low:g} to {high:g}" if math.isfinite(high) else f"of at least {low:g}"
    raise InputError(f"{name} is {value!r}; it must be a number {limits}")


def _checked_range(given: object) -> tuple[float, float]:
    match given:
        case (Real() as low, Real() as high) if 0 < float(high) - float(low) < math.inf:
            return float(low), float(high)
    raise InputError(f"colour_range is {given!r}; give (low, high)")


def _range(name: str, places: Sequence[tuple[Skin, Any]]) -> tuple[float, float]:
    values = (skin.fields[name][:, where] for skin, where in places if name in skin.fields)
    top = max(float(np.abs(each).max(initial=0)) for each in values)
    # Rounded upwards, so that each quarter of the colour bar ends at a plain number.
    quarter = (top or 1) / 4
    decade = 10.0 ** math.floor(math.log10(quarter))
    top = 4 * decade * min(step for step in _QUARTERS if step * decade >= quarter)
    return -top if FIELDS[name].signed else 0.0, top


def _scale(panels: Sequence[Panel]) -> float | None:
    """1, 2 or 5 times a power of ten, at which the largest deformation is plain to see."""
    moving = [s.deformation for p in panels for s in p.skins if s.deformation is not None]
    if not moving:
        return None
    largest = max(float(np.linalg.norm(each, axis=-1).max()) for each in moving)
    size = float(np.linalg.norm(np.ptp(next(iter(panels[0].foci.values())).points, axis=0)))
    wanted = _DEFORMED_SHARE * size / largest if largest else 1.0
    decade = 10.0 ** math.floor(math.log10(wanted))
    return min((decade * step for step in (1, 2, 5, 10)), key=lambda s: abs(math.log(s / wanted)))
