import pytest

from fea import formulas
from geometry import InputError

RADIAL_LEAF = {"length": 30, "width": 5, "thickness": 0.5}
ADJUSTABLE_LEAF = {"length": 50, "width": 10, "thickness": 2}


def test_sleeve_pack():
    pack = formulas.sleeve_coupling(
        torque=26.52, diameter=100, packs=6, width=20, thickness=1, radii=(15, 14)
    )
    assert pack.forces == pytest.approx((39.78, 48.63), rel=5e-3)
    assert pack.stresses == pytest.approx((179.0, 204.7), rel=5e-3)


def test_radial_leaf_packs():
    def sizing(torque, leaves):
        return formulas.radial_leaf_coupling(
            torque=torque, diameter=40, packs=4, leaves=leaves, **RADIAL_LEAF
        )

    assert sizing(2.5, 1).forces == pytest.approx((12.5,))
    needed = formulas.leaves_needed(force=12.5, allowed_stress=1300, **RADIAL_LEAF)
    assert needed == pytest.approx(1.4, abs=0.05)
    assert sizing(6.14, 3).stresses == pytest.approx((1474,), abs=0.5)


def test_adjustable_leaves():
    rate = formulas.cantilever_stiffness(youngs_modulus=220_000, **ADJUSTABLE_LEAF)
    assert rate == pytest.approx(35.2)
    coupling = formulas.adjustable_leaf_coupling(
        torque=48.6, diameter=140, leaves=6, **ADJUSTABLE_LEAF
    )
    assert 6 * coupling.forces[0] == pytest.approx(925.7, abs=0.05)
    assert coupling.twist == pytest.approx(925.7 / (6 * 35.2) / 52.5, rel=1e-4)
    needed = formulas.leaves_needed(force=925.7, allowed_stress=1300, **ADJUSTABLE_LEAF)
    assert needed == pytest.approx(5.3, abs=0.05)


def test_torsion_spring_stress():
    spring = formulas.torsion_spring_coupling(
        torque=22.1, wire_diameter=6, coil_diameter=60, wire_length=750
    )
    assert spring.stresses == pytest.approx((1126,), rel=3e-3)


@pytest.mark.parametrize(
    ("torque", "wire", "length", "twist"), [(30, 6.5, 753.4, 1.2), (7.5, 4.5, 519, 0.9)]
)
def test_torsion_spring_twist(torque, wire, length, twist):
    spring = formulas.torsion_spring_coupling(
        torque=torque, wire_diameter=wire, coil_diameter=60, wire_length=length
    )
    assert spring.twist == pytest.approx(twist, rel=2e-3)


def test_part_of_a_pack_is_refused():
    with pytest.raises(InputError, match="whole number"):
        formulas.radial_leaf_coupling(torque=1, diameter=40, packs=2.5, leaves=1, **RADIAL_LEAF)
