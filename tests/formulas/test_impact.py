import math
import subprocess
import sys

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from fea import formulas
from geometry import InputError

TRICK = {"cam_angle": 56, "force_arm": 1.5, "trick_depth": 3.8}
BLOW = {"speed": 0.71, "cam_angle": 56, "mass": 0.713e-3, "compliance": 7.25e-4}
MOUNT = {"cam_mass": 36.41e-3, "mount_stiffness": 2486.6, "preload": 9.67}
FRICTION_TABLE = [
    (3, 45.753, 39.651, 24.241),
    (6, 55.666, 51.202, 27.719),
    (10, 91.115, 91.030, 48.340),
    (12, 217.434, 223.260, 235.935),
]


def table_case(friction_angle):
    friction = math.tan(math.radians(friction_angle))
    drive = formulas.design_parameter(friction=friction, **TRICK)
    shared = {"speed": 1.1, "cam_angle": 56, "mass": 0.477e-3, "design_parameter": drive}
    return friction, shared


def test_design_parameter_of_the_ko2():
    assert formulas.design_parameter(friction=0.17, **TRICK) == pytest.approx(0.148, abs=5e-4)
    ledge = TRICK | {"force_arm": 0}
    assert formulas.design_parameter(friction=0.17, **ledge) == pytest.approx(0.282, abs=1e-3)


def test_needle_jams_from_the_published_friction_angle():
    limit = formulas.jamming_friction(**TRICK)
    assert math.degrees(math.atan(limit)) == pytest.approx(12.45, abs=0.005)
    assert formulas.design_parameter(friction=limit - 1e-9, **TRICK) == pytest.approx(0, abs=1e-7)
    with pytest.raises(InputError, match="needle jams"):
        formulas.design_parameter(friction=limit + 1e-9, **TRICK)


def test_peak_force_of_the_standard_needle():
    assert formulas.peak_force(design_parameter=0.148, **BLOW) == pytest.approx(85.8, abs=0.05)
    unrounded = formulas.design_parameter(friction=0.17, **TRICK)
    assert formulas.peak_force(design_parameter=unrounded, **BLOW) == pytest.approx(85.7, abs=0.05)


def test_peak_and_pulse_solve_the_equation_of_motion():
    cam_speed, mass, compliance, drive = 0.71 * math.tan(math.radians(56)), 0.713e-3, 7.25e-7, 0.148
    length = formulas.pulse_length(mass=mass, compliance=7.25e-4, design_parameter=drive)
    time = np.linspace(0, length, 101)
    motion = solve_ivp(
        lambda t, y: [y[1], drive * (cam_speed * t - y[0]) / compliance / mass],
        (0, length),
        [0, 0],
        t_eval=time,
        rtol=1e-9,
        atol=1e-14,
    )
    peak = formulas.peak_force(design_parameter=drive, **BLOW)
    force = (cam_speed * time - motion.y[0]) / compliance
    assert force == pytest.approx(peak * np.sin(np.pi * time / length), abs=1e-3)


def test_load_reduction_is_the_ratio_of_peaks():
    stiff = formulas.peak_force(design_parameter=0.148, **BLOW)
    soft = formulas.peak_force(design_parameter=0.148, **BLOW | {"compliance": 4.789e-3})
    reduction = formulas.load_reduction(baseline_compliance=7.25e-4, compliance=4.789e-3)
    assert reduction == pytest.approx(stiff / soft)
    assert reduction == pytest.approx(2.57, abs=0.005)


@pytest.mark.parametrize(("friction_angle", "rigid", "heel", "mount"), FRICTION_TABLE)
def test_friction_table(friction_angle, rigid, heel, mount):
    friction, shared = table_case(friction_angle)
    peak = formulas.peak_force(compliance=1 / 824.5, yarn_load=0.17, **shared)
    sprung = formulas.sprung_cam_forces(
        friction=friction,
        stiffness=824.5,
        yarn_load=0.17,
        convention="published",
        **MOUNT,
        **shared,
    )
    assert (peak, sprung.heel, sprung.mount) == pytest.approx((rigid, heel, mount), rel=3e-4)


@pytest.mark.parametrize("immovable", [{"cam_mass": 1e6}, {"mount_stiffness": 1e12}])
def test_consistent_sprung_cam_tends_to_the_rigid_one(immovable):
    friction, shared = table_case(6)
    sprung = formulas.sprung_cam_forces(
        friction=friction, stiffness=824.5, **MOUNT | immovable, **shared
    )
    assert sprung.heel == pytest.approx(
        formulas.peak_force(compliance=1 / 824.5, **shared), rel=1e-3
    )


@pytest.mark.parametrize(("flex_angle", "direction"), [(None, "horizontal"), (90, "normal")])
def test_massless_sprung_cam_is_a_spring_in_series(flex_angle, direction):
    friction, shared = table_case(6)
    sprung = formulas.sprung_cam_forces(
        friction=friction,
        stiffness=824.5,
        cam_mass=1e-12,
        mount_stiffness=500,
        flex_angle=flex_angle,
        **shared,
    )
    mount = formulas.Compliance(**{direction: 1 / 500}).pair(cam_angle=56, friction=friction)
    assert sprung.heel == pytest.approx(
        formulas.peak_force(compliance=1 / 824.5 + mount, **shared), rel=1e-3
    )


@pytest.mark.parametrize("bad", [0, -1, math.nan, math.inf, "1", None, True])
def test_bad_number_is_refused_by_name(bad):
    with pytest.raises(InputError, match="mass"):
        formulas.peak_force(design_parameter=0.148, **BLOW | {"mass": bad})


def test_right_angled_cam_is_refused():
    with pytest.raises(InputError, match="cam_angle"):
        formulas.peak_force(design_parameter=0.148, **BLOW | {"cam_angle": 90})


def test_formulas_load_without_scipy_or_gmsh():
    script = "import sys, fea.formulas; print({'scipy', 'gmsh', 'fea.mesh'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"
