"""The spring of the yielding link in a guide bar's linkage."""

import math
from dataclasses import dataclass

from fea.drive._analyse import analyse_spring
from fea.drive._results import SpringResult
from fea.drive._rigs import rig
from fea.formulas import COARSER, MM_PER_M, Figure, Figures, GuideBarLinkage, checked, sound_speed
from fea.mesh import Accuracy, mesh_part, size_factor
from fea.solve import Model
from geometry import InputError
from geometry.springs import Helix, Leaf

# The first root of a cantilever's frequency equation, cos x·cosh x = −1.
_FIRST_ROOT = 1.875104


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class LinkageResult(Figures):
    """The yielding link's spring. Each figure has `formula`, `fe` and `error`.

    load, stress : at full travel, with the preload; N or N·m, and MPa.
    frequency : the spring's lowest, with its loaded end free, Hz. A helix has no formula.
    frequency_ratio : that frequency over the crank's.
    spring : the spring at full travel; `spring.plot()` shows it, and `spring.yields` judges it.
    """

    load: Figure
    stress: Figure
    frequency: Figure
    frequency_ratio: float
    spring: SpringResult


@checked
def analyse_linkage(
    linkage: GuideBarLinkage,
    spring: Leaf | Helix,
    *,
    preload: float | None = None,
    accuracy: Accuracy = "normal",
) -> LinkageResult:
    """Solve the spring of a guide bar's yielding link by FE, at its full travel.

    Parameters
    ----------
    linkage : a `GuideBarLinkage` of `fea.formulas`.
    spring : a `Helix` for a link that folds, and a `Leaf` for one that slides.
    preload : N, or for a helix N·m. By default it is the least that holds the bar's inertia.
    accuracy : "draft", "normal" or "fine".

    Returns
    -------
    `load` in N or N·m, `stress` in MPa and `frequency` in Hz, each with `formula`, `fe` and
    `error`. `frequency_ratio` is the frequency over the crank's, and `spring` a `SpringResult`.
    """
    if not isinstance(linkage, GuideBarLinkage):
        raise InputError(f"linkage must be a GuideBarLinkage, not {linkage!r}")
    needed = Helix if linkage.folds else Leaf
    if not isinstance(spring, needed):
        raise InputError(f"a {linkage.link} takes a {needed.__name__}, not {spring!r}")
    held = rig(spring)
    preload = linkage.preload if preload is None else preload
    if preload < linkage.preload:
        raise InputError(
            f"preload is {preload:g} {held.load_unit}; below {linkage.preload:.4g} "
            "the bar's inertia opens the link before the stop"
        )
    unit = analyse_spring(spring, load=1, accuracy=accuracy)
    by_formula = preload + unit.formula_stiffness * linkage.full_travel
    loaded = unit.under(load=preload + unit.stiffness * linkage.full_travel)
    load_error = unit.stiffness_error * (1 - preload / loaded.load)
    coarse = mesh_part(spring, COARSER * size_factor(accuracy)).mesh
    fine, rough = (
        Model(mesh, spring.material, held.supports).modes(1).frequencies[0]
        for mesh in (unit.mesh, coarse)
    )
    return LinkageResult(
        load=Figure(formula=by_formula, fe=loaded.load, error=load_error, unit=held.load_unit),
        stress=Figure(
            formula=unit.formula_stress * by_formula,
            fe=loaded.stress,
            error=unit.stress_error + load_error,
            unit="MPa",
        ),
        frequency=Figure.of(
            _frequency(spring) if isinstance(spring, Leaf) else None, fine, rough, "Hz"
        ),
        frequency_ratio=float(fine) * math.tau / linkage.angular_speed,
        spring=loaded,
    )


def _frequency(leaf: Leaf) -> float:
    steel = leaf.material
    sound = sound_speed(youngs_modulus=steel.youngs_modulus, density=steel.density) * MM_PER_M
    gyration = min(leaf.thickness, leaf.width) / math.sqrt(12)
    return (_FIRST_ROOT / leaf.length) ** 2 * gyration * sound / math.tau
