"""A case by hand formulas throughout: the needle's and the cam's, in series."""

from functools import partial

from fea import formulas
from fea.formulas import Convention
from fea.knitting._estimates._cams import CamFormula, cam_formula
from fea.knitting._estimates._needles import NeedleFormula, needle_formula
from fea.knitting._records import Case, FormulaResult
from fea.machines import Machine
from geometry import InputError
from geometry.needles import Design


def estimate(case: Case) -> FormulaResult:
    """The formula values of a case. Where there are none, `method` says why."""
    machine, found = case.machine, formulas_of(case)
    if not isinstance(case.needle, Design):
        return FormulaResult(method=str(found))
    mass = _three_steps(case.needle).mass
    if isinstance(found, str):
        return FormulaResult(method=found, mass=mass)
    needle, cam = found

    drive = formulas.design_parameter(
        cam_angle=machine.cam_angle,
        friction=machine.friction,
        force_arm=machine.force_arm if needle.above_walls else 0,
        trick_depth=machine.trick_depth,
    )
    blow = partial(_blow, needle, cam, machine, mass, drive)
    (compliance, force), as_published = blow("consistent"), blow("published")
    # Two masses give no half sine, so a sprung cam has no pulse length.
    pulse = formulas.pulse_length(mass=mass, compliance=compliance, design_parameter=drive)
    return FormulaResult(
        method=f"{needle.method}; {cam.method}",
        mass=mass,
        compliance=compliance,
        peak_force=force,
        pulse_length=None if cam.mount else pulse,
        hook_stress=_hook_stress(needle, cam, machine),
        compliance_as_published=as_published[0],
        peak_force_as_published=as_published[1],
    )


def formulas_of(case: Case) -> tuple[NeedleFormula, CamFormula] | str:
    """The needle's and the cam's formula, or the reason why the case has none."""
    if not isinstance(case.needle, Design):
        return "no formula for this needle"
    try:
        needle, cam = needle_formula(case.needle, case.machine), cam_formula(case.cam, case.machine)
    except InputError as beyond:
        return f"outside the formula's range: {beyond}"
    if needle is None or cam is None:
        return f"no formula for this {'needle' if needle is None else 'cam'}"
    return needle, cam


def _three_steps(needle: Design) -> formulas.SteppedRod:
    return formulas.SteppedRod(
        lengths=needle.step_lengths,
        areas=tuple(height * needle.thickness for height in needle.step_heights),
        heel_position=needle.heel_position,
        youngs_modulus=needle.material.youngs_modulus,
        density=needle.material.density,
    )


def _blow(
    needle: NeedleFormula,
    cam: CamFormula,
    machine: Machine,
    mass: float,
    drive: float,
    convention: Convention,
) -> tuple[float, float]:
    """The pair's compliance in mm/N, and its peak force in N."""

    def pair(compliance: formulas.Compliance) -> float:
        return compliance.pair(
            cam_angle=machine.cam_angle, friction=machine.friction, convention=convention
        )

    compliance = pair(needle.compliance + cam.compliance)
    if cam.mount is None:
        return compliance, formulas.peak_force(
            speed=machine.speed,
            cam_angle=machine.cam_angle,
            mass=mass,
            compliance=compliance,
            design_parameter=drive,
            yarn_load=machine.yarn_load,
        )
    forces = formulas.sprung_cam_forces(
        speed=machine.speed,
        cam_angle=machine.cam_angle,
        friction=machine.friction,
        design_parameter=drive,
        mass=mass,
        stiffness=1 / pair(needle.compliance),
        cam_mass=cam.mount.mass,
        mount_stiffness=cam.mount.stiffness,
        yarn_load=machine.yarn_load,
        flex_angle=cam.mount.flex_angle,
        convention=convention,
    )
    return compliance, forces.heel


def _hook_stress(needle: NeedleFormula, cam: CamFormula, machine: Machine) -> float | None:
    """The formula is for a rigid blow, and says nothing of a heel or cam made to yield."""
    if needle.wave_material is None or cam.compliance != formulas.Compliance():
        return None
    return formulas.hook_stress(
        speed=machine.speed,
        cam_angle=machine.cam_angle,
        youngs_modulus=needle.wave_material.youngs_modulus,
        density=needle.wave_material.density,
    )
