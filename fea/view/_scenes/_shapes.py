"""Scenes of a design or a mesh, before any solve."""

from collections.abc import Mapping
from typing import Any, cast

import numpy as np

from fea._base import Floats
from fea.mesh import Accuracy, Mesh, mesh_part, size_factor
from fea.view._base import CAM, material_colours
from fea.view._scenery import Focus, Look, Nodes, Panel, Scene, compose, is_slender
from fea.view._scenes._skins import block, corners_of, skins_of
from geometry import CamLayout, NeedleLayout, Part

_OBLIQUE = (0.45, 0.5, 1.0)
_SIDE_ON = (0.0, 0.25, 1.0)
_HEEL_REACH, _HOOK_LENGTH, _STRIKE_REACH = 9.0, 4.0, 14.0  # mm


def near(points: Floats, x: float, reach: float) -> Floats:
    """Those points that lie within reach of a place along x."""
    distance = np.abs(points[:, 0] - x)
    return np.asarray(points[distance <= max(reach, distance.min())])


def _whole(points: Floats) -> Focus:
    """Seen obliquely, a slender part would shrink to a diagonal line."""
    return Focus(points, _SIDE_ON if is_slender(points) else _OBLIQUE)


def hook_focus(points: Floats, side: float = 1.0, hidden: tuple[str, ...] = ()) -> Focus:
    hook = near(points, points[:, 0].max(), _HOOK_LENGTH)
    return Focus(hook, (0.2, 0.25, side), hidden, own_range=True)


def design_scene(
    part: Part,
    *,
    accuracy: Accuracy = "draft",
    elements: bool = False,
    focus: str | None = None,
    section: str | tuple[str, float] | None = None,
    marks: bool = True,
) -> Scene:
    """A design's shape by material, with close-ups of the places where it is struck."""
    look = _look(focus=focus, elements=elements, section=section, marks=marks)
    if part.rigid:
        corners = corners_of((0, 0, -3), (12, 4, 0))
        caption = "It has no shape of its own: it is a face that does not yield."
        face = Panel(
            skins=[block("cam", corners, CAM)],
            foci={"whole": _whole(corners)},
            title=part.kind,
            captions=[caption],
        )
        return compose([face], look)
    meshed = mesh_part(part, size_factor(accuracy))
    mesh, layout = meshed.mesh, meshed.layout
    foci = {}
    if isinstance(layout, NeedleLayout):
        heel = mesh.points[mesh.nodes(layout.heel), 0]
        reach = _HEEL_REACH + np.ptp(heel) / 2
        foci["heel"] = Focus(near(mesh.points, (heel.min() + heel.max()) / 2, reach), _OBLIQUE)
        foci["behind"] = Focus(foci["heel"].points, (-0.6, 0.6, -1))
        foci["hook"] = hook_focus(mesh.points)
    elif isinstance(layout, CamLayout):
        distance = np.linalg.norm(mesh.points - layout.strike, axis=1)
        foci["face"] = Focus(mesh.points[distance <= distance.min() + _STRIKE_REACH], (0.3, 0.8, 1))
        foci["behind"] = Focus(mesh.points, (0.3, -0.8, -1))
    materials = {volume: material.name for volume, material in meshed.materials.items()}
    return _scene(mesh, part.kind, materials, foci, look)


def mesh_scene(
    mesh: Mesh,
    *,
    elements: bool = True,
    section: str | tuple[str, float] | None = None,
    marks: bool = True,
) -> Scene:
    """A mesh by volume."""
    look = _look(elements=elements, section=section, marks=marks)
    return _scene(mesh, "", {name: name for name in mesh.volumes}, {}, look)


def _scene(
    mesh: Mesh, title: str, labels: Mapping[str, str], foci: Mapping[str, Focus], look: Look
) -> Scene:
    key = material_colours(labels.values())
    colours = {volume: key[label] for volume, label in labels.items()}
    caption = " × ".join(f"{length:.4g}" for length in np.ptp(mesh.points, axis=0)) + " mm"
    caption += f", {len(mesh.cells):,} elements" * bool(look["elements"])
    panel = Panel(
        skins=skins_of("", mesh, Nodes(points=mesh.points), colours),
        foci={**foci, "whole": _whole(mesh.points)},
        title=title,
        captions=[caption],
        key=key,
    )
    return compose([panel], look)


def _look(**options: Any) -> Look:
    return cast("Look", {name: value for name, value in options.items() if value is not None})
