"""A scene in PyVista, with its controls. Only this room loads VTK."""

from fea.view._window._camera import photograph, silence, window_class
from fea.view._window._controls import Controls
from fea.view._window._stage import Stage

__all__ = ["Controls", "Stage", "photograph", "silence", "window_class"]
