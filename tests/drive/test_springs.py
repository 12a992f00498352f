import math

import numpy as np
import pytest

from fea import drive
from fea.mesh._generate import generate
from fea.solve import Model
from geometry import AdviceWarning, InputError, springs

STEEL = springs.Leaf().material


def narrow_sleeve(**sizes):
    with pytest.warns(AdviceWarning, match="width"):
        return springs.SplitSleeve(width=2, **sizes)


def volume(spring):
    return Model(generate(spring, "draft"), STEEL).mass / STEEL.density * 1e9


@pytest.fixture(scope="module")
def sleeve_pack():
    return drive.analyse_coupling(drive.SleeveCoupling(), torque=26.52, accuracy="draft")


def test_leaf_is_a_slender_cantilever():
    result = drive.analyse_spring(springs.Leaf(), load=4, accuracy="draft")
    tip = 4 * 30**3 / (3 * 215_000 * 5 * 0.5**3 / 12)
    assert result.stiffness == pytest.approx(4 / tip, rel=0.03)
    assert result.formula_stiffness == pytest.approx(4 / tip)
    assert result.displacement[:, 1].max() == pytest.approx(4 / result.stiffness, rel=1e-3)
    assert result.stress == pytest.approx(6 * 4 * 30 / (5 * 0.5**2), rel=0.1)


def test_narrow_sleeve_is_a_slender_half_ring():
    result = drive.analyse_spring(narrow_sleeve(), load=4)
    assert result.stiffness == pytest.approx(2 * 215_000 * 2 / 12 / (math.pi * 15**3), rel=0.01)
    assert result.stress == pytest.approx(6 * 4 * 15 / 2, rel=0.06)
    draft = drive.analyse_spring(result.spring, load=4, accuracy="draft")
    assert abs(draft.stiffness / result.stiffness - 1) < draft.stiffness_error


def test_wide_sleeve_lies_between_beam_and_plate(sleeve_pack):
    ratio = sleeve_pack.stiffness / sleeve_pack.formula.stiffness
    assert 1.03 < ratio < 1 / (1 - STEEL.poisson_ratio**2)


def test_helix_is_a_wire_in_pure_bending():
    helix = springs.Helix(turns=1.7)
    result = drive.analyse_coupling(drive.TorsionSpringCoupling(helix=helix), torque=22.1)
    length = 1.7 * math.hypot(60 * math.pi, 7) + 50
    assert result.stiffness == pytest.approx(215 * math.pi * 6**4 / 64 / length, rel=0.01)
    assert result.stress == pytest.approx(1129, rel=0.08)
    assert result.springs[0].load == pytest.approx(22.1)
    assert not result.yields
    assert result.under(torque=44.2).yields


def test_sleeves_share_the_packs_force_and_deflect_alike(sleeve_pack):
    outer, inner = sleeve_pack.springs
    assert outer.load + inner.load == pytest.approx(2 * 26_520 / (100 * 6))
    assert (outer.load, inner.load) == pytest.approx((39.78, 48.63), rel=0.01)
    twist = outer.load / outer.stiffness / 50
    assert sleeve_pack.stiffness == pytest.approx(26.52 / twist)
    assert sleeve_pack.mesh is inner.mesh
    assert sleeve_pack.von_mises.max() == pytest.approx(sleeve_pack.stress)


def test_result_scales_with_the_torque_and_prints_its_units(sleeve_pack):
    doubled = sleeve_pack.under(torque=53.04)
    assert np.allclose(doubled.displacement, 2 * sleeve_pack.displacement)
    assert doubled.stiffness == pytest.approx(sleeve_pack.stiffness)
    assert "stiffness, N·m/rad" in str(doubled)
    assert "stiffness, N/mm" in str(doubled.springs[0])


@pytest.mark.parametrize("coupling", [drive.RadialLeafCoupling(), drive.AdjustableLeafCoupling()])
def test_leaf_couplings_agree_with_their_formulas(coupling):
    result = drive.analyse_coupling(coupling, torque=5, accuracy="draft")
    assert result.stiffness == pytest.approx(result.formula.stiffness, rel=0.03)
    assert result.springs[0].formula_stress == pytest.approx(result.formula.stresses[0])


@pytest.mark.parametrize("seed", range(3))
def test_random_springs_have_their_volume(seed):
    draw = np.random.default_rng(seed).uniform
    leaf = springs.Leaf(length=draw(10, 80), width=draw(2, 20), thickness=draw(0.4, 3))
    assert volume(leaf) == pytest.approx(leaf.length * leaf.width * leaf.thickness)
    sleeve = narrow_sleeve(radius=draw(8, 30), thickness=draw(0.5, 2.5), slit_width=draw(0.5, 8))
    arc = 2 * sleeve.radius * (math.pi - math.asin(sleeve.slit_width / (2 * sleeve.radius)))
    assert volume(sleeve) == pytest.approx(arc * 2 * sleeve.thickness, rel=1e-3)
    wire = draw(1, 8)
    helix = springs.Helix(
        wire_diameter=wire,
        coil_diameter=wire * draw(4, 10),
        turns=draw(0.5, 2.5),
        gap=wire * draw(0.05, 2),
        leg_length=wire * draw(1, 5),
    )
    assert volume(helix) == pytest.approx(helix.wire_length * math.pi * wire**2 / 4, rel=0.02)


@pytest.mark.parametrize(
    ("attempt", "cause"),
    [
        (lambda: springs.Helix(gap=0.01), "Helix.gap"),
        (lambda: springs.SplitSleeve(slit_width=30), "SplitSleeve.slit_width"),
        (lambda: springs.Leaf(material="steel"), "must be a Material"),
        (lambda: drive.SleeveCoupling(packs=12), "keep the packs apart"),
        (lambda: drive.SleeveCoupling(sleeves=[springs.SplitSleeve()] * 2), "nest"),
        (lambda: drive.RadialLeafCoupling(leaf=springs.Helix()), "takes Leaf"),
        (lambda: drive.analyse_spring(drive.SleeveCoupling(), load=1), "spring must be"),
        (lambda: drive.analyse_spring(springs.Leaf(), load=-1), "load"),
        (lambda: drive.analyse_coupling(springs.Leaf(), torque=1), "must be a Coupling"),
    ],
)
def test_what_cannot_be_built_is_refused(attempt, cause):
    with pytest.raises(InputError, match=cause):
        attempt()
