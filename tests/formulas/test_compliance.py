import math

import numpy as np
import pytest
from scipy.integrate import quad

from fea import formulas
from geometry import InputError

E = 220_000
STEEL = {"youngs_modulus": E, "shear_modulus": 81_000}
CAM = {"cam_angle": 56, "friction": 0.17}
HEEL = {"heel_width": 3, "thickness": 0.5, "force_arm": 1.5, "cam_angle": 56, **STEEL}
SLOTS = {"slot_width": 0.5, "slot_bottom": 2, "slot_top": 4.5, "trick_depth": 3.8}
THINNED = {"heel_height": 2.7, "shank_height": 3.8, "thinned_length": 10, "trick_depth": 3.8}
WIRE = {"wire_width": 1, "thickness": 0.5, "force_arm": 1.5, "youngs_modulus": E}
PLATE = {"length": 5, "width": 3, "thickness": 0.5, "position": 3.5, "youngs_modulus": E}


def beam_deflections(length, rigidity, position, *, bed=0.0, built_in=False, elements=40):
    """Hermite beam elements under a unit load; `rigidity` is a function of the position."""
    h = length / elements
    scale = np.outer([1, h, 1, h], [1, h, 1, h])
    bending = np.array([[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]]) / h**3
    support = np.array([[156, 22, 54, -13], [22, 4, 13, -3], [54, 13, 156, -22], [-13, -3, -22, 4]])
    matrix = np.zeros((2 * elements + 2,) * 2)
    for i in range(elements):
        element = rigidity((i + 0.5) * h) * bending + bed * h / 420 * support
        matrix[2 * i : 2 * i + 4, 2 * i : 2 * i + 4] += element * scale
    free = slice(2, -2) if built_in else slice(None)
    load = np.eye(len(matrix))[2 * round(position / h)]
    solution = np.zeros(len(matrix))
    solution[free] = np.linalg.solve(matrix[free, free], load[free])
    return solution @ load, solution[::2].max()


@pytest.mark.parametrize(
    ("term", "published"),
    [
        ("heel_bending", 163.6),
        ("heel_twist", 330.6),
        ("cam_crushing", 2.75),
        ("wall_crushing", 0.412),
        ("axial_cam_crushing", 4.08),
        ("axial_heel_bending", 2.05),
    ],
)
def test_terms_of_the_standard_needle(term, published):
    assert getattr(formulas.compliance_terms(), term) * 1e6 == pytest.approx(published, rel=4e-3)


def test_wall_bending_is_a_cantilever_under_the_upper_reaction():
    wall = formulas.cantilever_stiffness(length=3.8, width=25.5, thickness=0.6, youngs_modulus=E)
    assert formulas.compliance_terms().wall_bending == pytest.approx((5.3 / 3.8) ** 2 / wall)


def test_working_formula():
    assert formulas.heel_compliance(**HEEL).pair(**CAM) == pytest.approx(7.32e-4, rel=1.5e-3)


def test_square_heel_twists_as_saint_venant_found():
    twist = formulas.compliance_terms(heel_width=1, thickness=1, cam_angle=89.9).heel_twist
    assert twist == pytest.approx(0.25 * 1.5 / (81_000 * 0.1406), rel=3e-3)


def test_conventions_differ_by_the_force_ratios():
    for direction, factor in (("horizontal", 1), ("axial", 0.45), ("normal", 1.94)):
        unit = formulas.Compliance(**{direction: 1})
        ratio = unit.pair(**CAM) / unit.pair(**CAM, convention="published")
        assert ratio == pytest.approx(factor, abs=0.005)
    with pytest.raises(InputError, match="did you mean 'published'"):
        unit.pair(**CAM, convention="publish")


def test_slotted_heel_with_no_slots_is_the_plain_heel():
    uncut = SLOTS | {"slot_bottom": 3.8, "slot_top": 1}
    slotted = formulas.slotted_heel_compliance(**HEEL, **uncut)
    assert slotted.pair(**CAM) == pytest.approx(formulas.heel_compliance(**HEEL).pair(**CAM))


def test_slotted_heel_on_legs_all_the_way_is_a_propped_overhang():
    slotted = formulas.slotted_heel_compliance(**HEEL, **SLOTS | {"slot_top": 6})
    bending = (1.5**3 / 3 + 1.5**2 * 1.8 / 4) / (E * 2.5 * 0.5**3 / 12)
    lever = 0.75 * (3 - 0.5 / math.tan(math.radians(56)))
    twist = lever * 3.3 / (81_000 * 2 * (2.5 - 0.63) * 0.5**4 / 3)
    assert slotted.horizontal == pytest.approx(bending + twist, rel=1e-3)


def test_deeper_slots_are_always_softer():
    bottoms = np.sort(np.random.default_rng(1).uniform(0, 3.8, 20))
    values = [
        formulas.slotted_heel_compliance(**HEEL, **SLOTS | {"slot_bottom": bottom}).pair(**CAM)
        for bottom in bottoms
    ]
    assert (np.diff(values) < 0).all()


def test_thinned_shank_against_beam_elements():
    heel = HEEL | {"thickness": 0.4}
    bending, _ = beam_deflections(
        10, lambda x: E * 0.4**3 / 12 * (6.5 if abs(x - 5) < 1.5 else 3.8), 5, built_in=True
    )
    twist = 3.4**2 * 3.5 / (2 * 81_000 * (9.5 - 0.63) * 0.4**4 / 3)
    expected = bending + twist + formulas.heel_compliance(**heel).horizontal
    assert formulas.thinned_shank_compliance(**heel, **THINNED).horizontal == pytest.approx(
        expected, rel=1e-5
    )


def test_ledge_is_the_best_of_its_family_of_shapes():
    poisson = E / 162_000 - 1
    decay = np.linspace(0.5, 3, 2001)
    y, weights = np.polynomial.legendre.leggauss(4)
    y = 0.75 * (y[:, None] + 1)
    xx, xy = y**2 / decay**2, 2 * y / decay
    density = xx**2 + 4 + 4 * poisson * xx + 2 * (1 - poisson) * xy**2
    energy = E * 0.5**3 / 12 / (1 - poisson**2) * decay / 2 * 0.75 * (weights @ density)
    ledge = formulas.ledge_compliance(thickness=0.5, force_arm=1.5, **STEEL)
    assert ledge.horizontal == pytest.approx(1.5**4 / energy.min(), rel=1e-5)


def test_web_of_the_recessed_ledge():
    web = formulas.heel_compliance(**HEEL | {"heel_width": 2})
    assert web.pair(**CAM) == pytest.approx(6.89e-4, rel=1e-3)


@pytest.mark.parametrize(
    ("width", "weak", "strong"), [(1.0, 8.27e-3, 3.095e-2), (0.8, 6.193e-3, 1.485e-2)]
)
def test_wire_sections(width, weak, strong):
    section = formulas.wire_section(wire_width=width, thickness=0.5)
    assert (section.weak, section.strong) == pytest.approx((weak, strong), rel=1e-3)


def test_wire_loop_tends_to_two_guided_legs_as_its_loop_shrinks():
    loop = formulas.wire_loop_compliance(
        loop_radius=1e-4, leg_length=4.5, loaded_length=4.5, **WIRE
    )
    assert loop.axial == pytest.approx(4.5**3 / (24 * E * 3.096e-2), rel=1e-3)
    assert loop.horizontal == pytest.approx(6.18e-4, rel=1e-3)


def test_wire_loop_with_a_slack_arch_is_one_cantilever():
    loop = formulas.wire_loop_compliance(
        loop_radius=50, leg_length=0.01, loaded_length=0.01, **WIRE
    )
    assert loop.axial == pytest.approx(0.01**3 / (3 * E * 3.096e-2), rel=2e-3)


def test_wire_heel_against_the_integral_written_out():
    heel = formulas.wire_heel_compliance(
        upright_length=1.3,
        upper_radius=0.6,
        arm_length=15,
        lower_radius=1,
        **WIRE | {"wire_width": 0.8},
    )
    upper = quad(lambda angle: 0.6 * (1.3 + 0.6 * math.sin(angle)) ** 2, 0, math.pi / 2)[0]
    lower = quad(lambda angle: (2.9 - math.cos(angle)) ** 2, 0, math.pi / 2)[0]
    work = 1.3**3 / 3 + upper + 15 * 1.9**2 + lower
    assert heel.axial == pytest.approx(work / (E * 1.485e-2), rel=1e-3)
    assert heel.horizontal == pytest.approx(8.26e-4, rel=1e-3)


def test_rubber_backed_plate_on_the_published_bed():
    plate = formulas.bedded_plate_compliance(bed_modulus=24, **PLATE)
    assert 1 / plate.normal == pytest.approx(80.95, abs=0.01)
    assert 1 / plate.normal == pytest.approx(78.83, rel=0.03)
    pair = 7.25e-4 + plate.pair(**CAM, convention="published")
    reduction = formulas.load_reduction(baseline_compliance=7.25e-4, compliance=pair)
    assert reduction == pytest.approx(4.25, abs=0.005)


@pytest.mark.parametrize("bed", [24, 3e3, 3e5])
def test_bedded_plate_against_beam_elements(bed):
    expected, _ = beam_deflections(5, lambda x: E * 3 * 0.5**3 / 12, 3.5, bed=bed)
    plate = formulas.bedded_plate_compliance(bed_modulus=bed, **PLATE)
    assert plate.normal == pytest.approx(expected, rel=1e-4)


def test_bedded_plate_at_the_rigid_and_the_endless_limit():
    soft = formulas.bedded_plate_compliance(bed_modulus=1e-9, **PLATE)
    assert soft.normal == pytest.approx(1.48 / 5e-9)
    endless = formulas.bedded_plate_compliance(
        bed_modulus=24, **PLATE | {"length": 1e5, "position": 4e4}
    )
    assert endless.normal == pytest.approx((24 / (E * 0.5**3)) ** 0.25 / 48)


def test_bed_modulus_runs_from_free_to_confined_rubber():
    rubber = {"length": 5, "width": 3, "youngs_modulus": 4, "bulk_modulus": 2000}
    assert formulas.bed_modulus(thickness=300, **rubber) == pytest.approx(4 * 3 / 300, rel=3e-3)
    assert formulas.bed_modulus(thickness=1e-3, **rubber) == pytest.approx(
        2000 * 3 / 1e-3, rel=3e-3
    )


def test_grooved_bend_sized_for_loop_forming():
    blow = {"speed": 0.71, "cam_angle": 56, "mass": 0.713e-3, "design_parameter": 0.148}
    compliance = formulas.compliance_for_deflection(
        deflection=0.2, needle_compliance=7.25e-4, **blow
    )
    assert compliance == pytest.approx(3.62e-2, rel=0.01)
    assert formulas.peak_force(compliance=compliance, **blow) == pytest.approx(12.2, rel=0.01)
    assert math.sqrt(compliance / 7.25e-4) == pytest.approx(7, abs=0.1)


def test_closed_slot():
    def beam(position):
        return formulas.built_in_beam(
            length=20, width=3, thickness=0.8, position=position, youngs_modulus=E
        )

    assert beam(20 / 3).moment == pytest.approx(4 / 27 * 20)
    assert beam(20 / 3).moment >= max(beam(x).moment for x in range(1, 20))
    assert beam(5).moment == pytest.approx(0.141 * 20, rel=3e-3)
    assert beam(5).largest_deflection / 0.2 == pytest.approx(0.169 * 25**3 / (3 * E), rel=2e-3)
    expected = beam_deflections(20, lambda x: E * 3 * 0.8**3 / 12, 15, built_in=True)
    assert (beam(15).compliance.normal, beam(15).largest_deflection) == pytest.approx(
        expected, rel=1e-3
    )


def test_spring_mount_stiffness():
    stiffness = formulas.cantilever_stiffness(length=48, width=5, thickness=10, youngs_modulus=E)
    assert stiffness == pytest.approx(2486.6, abs=0.05)


@pytest.mark.parametrize(
    ("formula", "arguments", "cause"),
    [
        (formulas.heel_compliance, HEEL | {"cam_angle": 6}, "cam_angle"),
        (formulas.heel_compliance, HEEL | {"force_arm": 1e200}, "so large or small"),
        (formulas.slotted_heel_compliance, HEEL | SLOTS | {"slot_width": 3}, "slot_width"),
        (formulas.thinned_shank_compliance, HEEL | THINNED | {"thinned_length": 2}, "thinned_len"),
        (formulas.bedded_plate_compliance, PLATE | {"position": 6, "bed_modulus": 24}, "position"),
        (formulas.wire_section, {"wire_width": 0.4, "thickness": 0.5}, "wire_width"),
    ],
)
def test_dimensions_outside_a_formula_are_refused(formula, arguments, cause):
    with pytest.raises(InputError, match=cause):
        formula(**arguments)


def test_wire_heel_for_the_raising_cam_ends_in_a_half_turn():
    path = {"upright_length": 1.3, "upper_radius": 0.6, "arm_length": 15, "lower_radius": 1}
    heel = formulas.wire_heel_compliance(lower_turn=180, **path, **WIRE | {"wire_width": 0.8})
    assert heel.axial == pytest.approx(2.6189e-2, rel=1e-3)
