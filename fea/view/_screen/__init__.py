"""Where a view ends up: a window, a notebook, or a picture drawn by a child process."""

from fea.view._screen._display import chart_figure, show_chart, show_scene, viewer
from fea.view._screen._studio import picture, warm_up

__all__ = ["chart_figure", "picture", "show_chart", "show_scene", "viewer", "warm_up"]
