"""Scenes of what `fea.solve` returns."""

from dataclasses import replace
from typing import Unpack

import numpy as np

from fea._base import Floats
from fea.drive import CouplingResult, SpringResult
from fea.solve import ModalResult, StaticResult, TransientResult
from fea.view._base import MICROSECONDS, material_colours
from fea.view._scenery import Focus, Look, Nodes, Panel, Scene, compose, is_slender, number
from fea.view._scenes._skins import skins_of

_COMPONENTS = ("xx", "yy", "zz", "xy", "yz", "xz")
_MOST_FRAMES = 100


def solid_scene(result: StaticResult, **look: Unpack[Look]) -> Scene:
    return compose([_panel(result, _fields(result))], look)


def spring_scene(result: SpringResult | CouplingResult, **look: Unpack[Look]) -> Scene:
    moved = np.linalg.norm(result.displacement, axis=-1)
    panel = _panel(result, {"von_mises": result.von_mises[None], "displacement": moved[None]})
    return compose([panel], look)


def modes_scene(result: ModalResult, *, mode: int | None = None, **look: Unpack[Look]) -> Scene:
    """`mode` counts from 1; by default it is the first that is not a rigid motion."""
    frequencies = result.frequencies
    first = int(np.argmax(frequencies > 0))
    if mode is not None:
        first = round(number("mode", mode, 1, len(frequencies))) - 1
    # A mode has no amplitude, so its stresses have no meaningful size.
    panel = replace(
        _panel(result, {"displacement": np.linalg.norm(result.displacement, axis=-1)}),
        captions=[
            f"mode {count}: {frequency:.5g} Hz, scaled to 1 mm"
            for count, frequency in enumerate(frequencies, 1)
        ],
        stops=range(1, len(frequencies) + 1),
        first=first,
        history=(np.arange(1.0, len(frequencies) + 1), frequencies),
    )
    return compose([panel], look, ("mode", "frequency, Hz"))


def transient_scene(
    result: TransientResult, *, time: float | None = None, **look: Unpack[Look]
) -> Scene:
    """It opens at `time` (s), by default when the strain energy is greatest."""
    opening = int(result.strain_energy.argmax())
    if time is not None:
        opening = int(np.abs(result.time - number("time", time, 0, result.time[-1])).argmin())
    kept = np.union1d(np.linspace(0, len(result.time) - 1, _MOST_FRAMES).astype(int), [opening])
    thinned = replace(result, displacement=result.displacement[kept])
    # Along an axis on which no node is held, the body travels as a whole.
    free = np.abs(thinned.displacement).max(axis=0).min(axis=0) > 0
    travel = thinned.displacement.mean(axis=1) * free
    per_second, unit = (MICROSECONDS, "µs") if result.time[-1] < 0.01 else (1.0, "s")
    instants = result.time * per_second
    panel = replace(
        _panel(thinned, _fields(thinned), travel),
        captions=[f"{instant:.4g} {unit}" for instant in instants[kept]],
        stops=instants[kept].tolist(),
        first=int(np.searchsorted(kept, opening)),
        history=(instants, result.strain_energy),
    )
    return compose([panel], look, (f"time, {unit}", "strain energy, N·mm"))


def _fields(result: StaticResult | TransientResult) -> dict[str, Floats]:
    fields = {
        "von_mises": result.von_mises,
        "displacement": np.linalg.norm(result.displacement, axis=-1),
        **{f"stress_{axes}": result.stress[..., i] for i, axes in enumerate(_COMPONENTS)},
    }
    return {name: np.atleast_2d(values) for name, values in fields.items()}


def _panel(
    result: StaticResult | ModalResult | TransientResult | SpringResult | CouplingResult,
    fields: dict[str, Floats],
    travel: Floats | None = None,
) -> Panel:
    points = result.mesh.points
    deformation = result.displacement.reshape(-1, len(points), 3)
    if travel is not None:
        deformation = deformation - travel[:, None]
    nodes = Nodes(points=points, deformation=deformation, travel=travel, fields=fields)
    key = material_colours(result.mesh.volumes)
    skins = skins_of("", result.mesh, nodes, key)
    # From well above, so that bending across z shows as well as bending across y.
    direction = (0.1 if is_slender(points) else 0.45, 0.7, 1)
    return Panel(skins=skins, foci={"whole": Focus(points, direction, margin=1.3)}, key=key)
