"""The stress wave that runs from the heel to the hook: as a diagram, and as a film."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.path import Path
from PIL import Image

from fea._base import Floats
from fea.knitting import Arrangement, FeedResult, Result, Wave
from fea.view._base import INK, MICROSECONDS, MUTED, animation
from fea.view._charts._figures import grid, styled
from fea.view._charts._results import impact_of
from fea.view._scenery import number
from fea.view._scenes import arrangement_of, triangles_of

_FIRST_RUN = 35e-6  # s; to the hook of a steel needle and back to its tail
_LABEL = "mean axial stress, MPa"
_COLOURS = "coolwarm"
_FRAMES = 60


def _parts(result: Result, until: float) -> tuple[Wave, Arrangement, int]:
    """The wave, the needle, and the number of instants up to `until`."""
    wave, arrangement = impact_of(result).wave, arrangement_of(result)
    assert wave
    count = int(np.searchsorted(wave.time, number("until", until))) + 1
    return wave, arrangement, min(max(count, 2), len(wave.time))


def _outline(arrangement: Arrangement) -> Path:
    """The needle from the side: its triangles that look that way, as one path."""
    mesh = arrangement.parts["needle"].mesh
    corners = mesh.points[triangles_of(mesh.boundary)][..., :2]
    seen = corners[np.linalg.det(corners[:, 1:] - corners[:, :1]) > 1e-9]
    return Path.make_compound_path_from_polys(seen)


def _draw_needle(axes: Any, arrangement: Arrangement, wave: Wave, top: float) -> Any:
    """The needle, as a window on a strip of colour that can be changed."""
    outline = _outline(arrangement)
    (left, bottom), (right, high) = outline.vertices.min(axis=0), outline.vertices.max(axis=0)  # type: ignore[union-attr]
    strip = axes.imshow(
        np.zeros((1, len(wave.position))),
        cmap=_COLOURS,
        vmin=-top,
        vmax=top,
        extent=(left, right, bottom, high),
        interpolation="bilinear",
    )
    strip.set_clip_path(outline, axes.transData)
    axes.set_anchor("S")
    axes.set_axis_off()
    return strip


def _largest(stress: Floats) -> float:
    return float(np.abs(stress).max()) or 1.0


def wave_diagram(figure: Figure, result: Result, *, until: float = _FIRST_RUN) -> None:
    """Axial stress against position and time: up to `until` (s), and through the whole blow."""
    wave, arrangement, count = _parts(result, until)
    first = f"The first {wave.time[count - 1] * MICROSECONDS:.0f} µs"
    _diagrams(figure, wave, arrangement, {first: count, "The whole blow": len(wave.time)})


def feed_diagram(figure: Figure, feed: FeedResult) -> None:
    """Axial stress against position and time, through the whole feed."""
    arrangement = arrangement_of(feed)
    assert feed.wave
    _diagrams(figure, feed.wave, arrangement, {"The whole feed": len(feed.wave.time)})


def _diagrams(
    figure: Figure, wave: Wave, arrangement: Arrangement, ends: Mapping[str, int]
) -> None:
    """One for each title, up to its number of instants."""
    axes = grid(figure, 2, len(ends), (10, 4.8), sharex=True, height_ratios=(2 / len(ends), 7))
    for (above, below), (title, end) in zip(axes.T, ends.items(), strict=True):
        stress, time = wave.stress[:end], wave.time[:end] * MICROSECONDS
        top = _largest(stress)
        left, right, *_ = _draw_needle(above, arrangement, wave, top).get_extent()
        above.images[0].set_cmap("gray")
        image = below.imshow(
            stress,
            cmap=_COLOURS,
            vmin=-top,
            vmax=top,
            origin="lower",
            extent=(left, right, time[0], time[-1]),
            aspect="auto",
            interpolation="bilinear",
        )
        above.set_title(title)
        below.set(xlabel="position from the tail, mm", ylabel="time, µs")
        below.grid(visible=False)
        figure.colorbar(image, ax=below, label=f"{_LABEL} (tension is red)")


def wave_film(result: Result, size: tuple[int, int] | None, *, until: float = _FIRST_RUN) -> bytes:
    """A GIF of the axial stress along the needle, up to `until` (s)."""
    wave, arrangement, count = _parts(result, until)
    top = 1.05 * _largest(wave.stress[:count])
    width, height = size or (800, 340)
    with styled():
        figure = Figure(dpi=100)
        canvas = FigureCanvasAgg(figure)
        size_inches = (width / 100, height / 100)
        above, below = grid(figure, 2, 1, size_inches, sharex=True, height_ratios=(1, 3))[:, 0]
        strip = _draw_needle(above, arrangement, wave, top)
        (curve,) = below.plot(wave.position, wave.stress[0], color=INK)
        below.axhline(0, color=MUTED, lw=0.8)
        below.set(xlabel="position from the tail, mm", ylim=(-top, top), ylabel=_LABEL)
        figure.colorbar(strip, ax=below, pad=0.015, label="tension is red")
        clock = above.text(1, 1, "", ha="right", va="top", transform=above.transAxes, size=12)
        for moving in (strip, curve, clock):
            moving.set_animated(True)
        canvas.draw()  # type: ignore[no-untyped-call]
        background = canvas.copy_from_bbox(figure.bbox)  # type: ignore[no-untyped-call]
        frames = []
        for index in np.unique(np.linspace(0, count - 1, _FRAMES).round().astype(int)):
            canvas.restore_region(background)  # type: ignore[no-untyped-call]
            strip.set_data(wave.stress[index][None])
            curve.set_ydata(wave.stress[index])
            clock.set_text(f"{wave.time[index] * MICROSECONDS:.0f} µs after first touch")
            for moving in (strip, curve, clock):
                figure.draw_artist(moving)
            frames.append(Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB"))  # type: ignore[no-untyped-call]
    return animation(frames, 100)
