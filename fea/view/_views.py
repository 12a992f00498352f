"""Every view that there is, by the type of its subject."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pkgutil import resolve_name
from typing import Any

from geometry._errors import InputError


@dataclass(frozen=True)
class View:
    """Functions go by name, so that a chart never loads PyVista, nor a scene matplotlib.

    A `scene` function returns a Scene; a `chart` draws on a figure; a `film` returns a GIF. The
    first view that `suits` a subject is its default. A chart that `overlays` takes a mapping of
    names to subjects.
    """

    scene: str = ""
    chart: str = ""
    film: str = ""
    overlays: bool = False
    suits: Callable[[Any], bool] = lambda _: True


def function(name: str) -> Callable[..., Any]:
    found: Callable[..., Any] = resolve_name(f"fea.view._{name}")
    return found


def _has_fields(result: Any) -> bool:
    return result.arrangement is not None


def _has_waves(result: Any) -> bool:
    return _has_fields(result) and result.impact is not None


def _each(suits: Callable[[Any], bool]) -> Callable[[Any], bool]:
    return lambda study: all(suits(row.result) for row in study if row.result)


_SPRING = {"static": View("solid_scenes:spring_scene")}
_PARAMETERS = View(chart="study_charts:against_parameters")
_VIEWS: Mapping[str, Mapping[str, View]] = {
    "geometry._part:Part": {"shape": View("shape_scenes:design_scene")},
    "fea.mesh._mesh:Mesh": {"shape": View("shape_scenes:mesh_scene")},
    "fea.formulas:Profile": {"motion": View(chart="motion_charts:profile_motion", overlays=True)},
    "fea.formulas:DriveRun": {"history": View(chart="motion_charts:drive_run", overlays=True)},
    "fea.solve._results:StaticResult": {"static": View("solid_scenes:static_scene")},
    "fea.solve._results:ModalResult": {"modes": View("solid_scenes:modes_scene")},
    "fea.solve._results:TransientResult": {"transient": View("solid_scenes:transient_scene")},
    "fea.drive._results:SpringResult": _SPRING,
    "fea.drive._results:CouplingResult": _SPRING,
    "fea.knitting:Result": {
        "impact": View("needle_scenes:impact_scene", suits=_has_waves),
        "static": View("needle_scenes:static_scene", suits=_has_fields),
        "history": View(chart="result_charts:result_history", suits=lambda r: bool(r.impact)),
        "wave": View(
            chart="wave_charts:wave_diagram", film="wave_charts:wave_film", suits=_has_waves
        ),
    },
    "fea.knitting:FeedResult": {
        "history": View(chart="motion_charts:feed_history", overlays=True),
        "motion": View("feed_scene:feed_scene"),
        "wave": View(chart="wave_charts:feed_diagram"),
    },
    "fea.study:Comparison": {
        "impact": View("needle_scenes:impact_comparison", suits=_each(_has_waves)),
        "static": View("needle_scenes:static_comparison", suits=_each(_has_fields)),
        "ranking": View(chart="result_charts:load_reductions"),
        "history": View(chart="result_charts:comparison_history"),
    },
    "fea.study:Sweep": {"parameters": _PARAMETERS},
    "fea.study:Search": {
        "trials": View(chart="study_charts:search_progress"),
        "parameters": _PARAMETERS,
    },
    "fea.study:Tolerances": {
        "spread": View(chart="study_charts:tolerance_spread"),
        "parameters": _PARAMETERS,
    },
}


def views_of(subject: object) -> Mapping[str, View]:
    """The views of a subject, those that suit it first."""
    for name, views in _VIEWS.items():
        if isinstance(subject, resolve_name(name)):
            return dict(sorted(views.items(), key=lambda item: not item[1].suits(subject)))
    raise InputError(
        f"cannot plot a {type(subject).__name__}: give a design, a mesh, a cam profile, "
        "a result or a study"
    )
