"""The scene of each design, mesh and result. None needs PyVista."""

from fea.view._scenes._feed import feed_scene, service_comparison, service_panel, service_scene
from fea.view._scenes._needles import (
    arrangement_of,
    impact_comparison,
    impact_panel,
    impact_scene,
    static_comparison,
    static_panel,
    static_scene,
    titled,
)
from fea.view._scenes._shapes import design_scene, mesh_scene
from fea.view._scenes._skins import triangles_of
from fea.view._scenes._solids import modes_scene, solid_scene, spring_scene, transient_scene

__all__ = [
    "arrangement_of",
    "design_scene",
    "feed_scene",
    "impact_comparison",
    "impact_panel",
    "impact_scene",
    "mesh_scene",
    "modes_scene",
    "service_comparison",
    "service_panel",
    "service_scene",
    "solid_scene",
    "spring_scene",
    "static_comparison",
    "static_panel",
    "static_scene",
    "titled",
    "transient_scene",
    "triangles_of",
]
