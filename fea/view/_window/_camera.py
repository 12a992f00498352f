"""Pictures of a scene, drawn off screen. This runs in the studio's child process."""

import io
from typing import Any

import numpy as np
import pyvista as pv
from PIL import Image

from fea.view._base import animation
from fea.view._scenery import Scene
from fea.view._window._stage import Stage

_MOST_FRAMES = 80


def photograph(scene: Scene, size: tuple[int, int] | None, form: str) -> bytes:
    """A picture in a format of Pillow's; a GIF runs through the scene's frames."""
    stage = Stage(scene, size, controls=False, off_screen=True, notebook=False)
    try:
        if form != "GIF":
            file = io.BytesIO()
            _shot(stage).save(file, form, quality=88, method=2)
            return file.getvalue()
        frames = []
        for stop in np.array_split(scene.stops, min(len(scene.stops), _MOST_FRAMES)):
            stage.go_to(stop[0])
            stage.plotter.render()
            frames.append(_shot(stage))
        return animation(frames, 120)
    finally:
        stage.plotter.close()


def _shot(stage: Stage) -> Image.Image:
    return Image.fromarray(stage.plotter.screenshot(return_img=True))


def window_class() -> str:
    """The kind of window in which VTK manages to draw."""
    plotter: Any = pv.Plotter(off_screen=True, notebook=False, window_size=[16, 16])
    plotter.show(auto_close=False)
    name = str(plotter.render_window.GetClassName())
    plotter.close()
    return name


def silence() -> None:
    """VTK warns of every missing X server, even where EGL then draws perfectly well."""
    pv.vtk_verbosity("off")
