"""Stiffness and stress of springs, and of the couplings that they make up."""

from fea.drive._couplings import Coupling
from fea.drive._results import CouplingResult, SpringResult
from fea.drive._rigs import Rig, rig
from fea.formulas import COARSER, checked
from fea.mesh import Accuracy, mesh_part, size_factor
from fea.solve import Model, StaticResult
from geometry import InputError
from geometry.springs import Spring


@checked
def analyse_spring(spring: Spring, *, load: float, accuracy: Accuracy = "normal") -> SpringResult:
    """Solve one spring by FE, and set its stiffness and stress beside those of beam theory.

    The FE stiffness is F²/(2·U), for the load F and the strain energy U. The solution is linear.

    Parameters
    ----------
    spring : a `Leaf`, a `SplitSleeve` or a `Helix` of `geometry.springs`.
    load : N, or for a helix N·m.
    accuracy : "draft", "normal" or "fine".
    """
    held, factor = rig(spring), size_factor(accuracy)
    coarse, coarse_stress = _solve(spring, held, COARSER * factor)
    solution, stress = _solve(spring, held, factor)
    return SpringResult(
        spring=spring,
        load=1.0,
        load_unit=held.load_unit,
        stiffness=held.work / (2 * solution.strain_energy),
        stiffness_unit=held.stiffness_unit,
        stiffness_error=abs(solution.strain_energy / coarse.strain_energy - 1),
        stress=stress,
        stress_error=abs(coarse_stress / stress - 1),
        formula_stiffness=held.stiffness,
        formula_stress=held.stress,
        mesh=solution.mesh,
        displacement=solution.displacement,
        von_mises=solution.von_mises,
    ).under(load=load)


@checked
def analyse_coupling(
    coupling: Coupling, *, torque: float, accuracy: Accuracy = "normal"
) -> CouplingResult:
    """Solve each spring of a coupling by FE, and set the result beside the sizing formulas.

    The springs move together, so they share the torque in proportion to their stiffness.

    Parameters
    ----------
    coupling : any `Coupling`.
    torque : T, N·m.
    accuracy : "draft", "normal" or "fine".
    """
    if not isinstance(coupling, Coupling):
        raise InputError(f"coupling must be a Coupling, not {coupling!r}")
    springs = tuple(analyse_spring(item, load=1, accuracy=accuracy) for item in coupling.springs)
    return CouplingResult(coupling=coupling, torque=torque, springs=springs).under(torque=torque)


def _solve(spring: Spring, held: Rig, factor: float) -> tuple[StaticResult, float]:
    part = mesh_part(spring, factor)
    solution = Model(part.mesh, part.materials, held.supports, held.loads).static()
    return solution, float(solution.von_mises[part.mesh.nodes(held.watched)].max())
