"""Scenes and charts in a window or a notebook."""

import os
import sys
from collections.abc import Callable
from importlib.util import find_spec
from typing import Any

from fea.view._scenery import Scene
from geometry import warn_user


def _in_notebook() -> bool:
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    return getattr(shell, "kernel", None) is not None


def _screen_or_warn(answers: Callable[[], bool] = lambda: True) -> bool:
    if sys.platform in ("win32", "darwin") or (os.environ.get("DISPLAY") and answers()):
        return True
    advice = "there is no screen to show this on: write it to a file instead, such as a .png"
    warn_user(advice)
    return False


def viewer(scene: Scene, size: tuple[int, int] | None) -> Any:
    """The interactive plotter, not yet shown."""
    from fea.view._window import Controls, Stage

    stage = Stage(scene, size, controls=True)
    Controls(stage)
    return stage.plotter


def show_scene(scene: Scene, size: tuple[int, int] | None) -> None:
    import pyvista as pv

    from fea.view._screen._studio import picture, reaches_x_server

    if not _in_notebook():
        if pv.OFF_SCREEN or _screen_or_warn(reaches_x_server):
            viewer(scene, size).show()
        return
    # If the child can draw, so can the kernel; otherwise it is not the kernel that aborts.
    still = picture(scene, size, "PNG")
    backend = pv.global_theme.jupyter_backend
    if find_spec("trame") and backend != "static":
        # The widgets and the plot exist only where the kernel does the drawing.
        viewer(scene, size).show(
            jupyter_backend=backend or "server", jupyter_kwargs={"collapse_menu": True}
        )
    else:
        sys.modules["IPython"].display.display({"image/png": still}, raw=True)


def chart_figure(draw: Callable[[Any], None], size: tuple[int, int] | None) -> Any:
    """A figure of pyplot's, not yet shown."""
    from matplotlib import pyplot

    from fea.view._charts import styled

    with styled():
        figure = pyplot.figure()
        try:
            draw(figure)
        except BaseException:
            pyplot.close(figure)
            raise
    if size:
        figure.set_size_inches(size[0] / figure.dpi, size[1] / figure.dpi)
    return figure


def show_chart(draw: Callable[[Any], None], size: tuple[int, int] | None) -> None:
    from matplotlib import pyplot

    figure = chart_figure(draw, size)
    if _in_notebook() or _screen_or_warn():
        pyplot.show()
    else:
        pyplot.close(figure)
