import pytest

from geometry import AdviceWarning, InputError, Material, materials


def test_needle_steel_has_the_published_moduli():
    assert materials.NEEDLE_STEEL.shear_modulus == pytest.approx(81_000)


def test_rubber_follows_gent_and_keeps_its_bulk_modulus():
    assert materials.rubber(50).youngs_modulus == pytest.approx(2.456, abs=1e-3)
    for hardness in (20, 70, 95):
        assert materials.rubber(hardness).bulk_modulus == pytest.approx(2_000)


@pytest.mark.parametrize("hardness", [10, 100, float("nan"), "hard"])
def test_rubber_refuses_other_hardness(hardness):
    with pytest.raises(InputError, match="hardness"):
        materials.rubber(hardness)


def test_every_material_is_found_by_name_and_has_a_source():
    for name in materials.__all__:
        if isinstance(material := getattr(materials, name), Material):
            assert materials.material_named(name) is material
            assert "assumed" in material.source
    assert materials.material_named(" Rubber 62.5") == materials.rubber(62.5)
    with pytest.raises(InputError, match="did you mean 'nylon'"):
        materials.material_named("nilon")


def test_own_material_is_checked():
    with pytest.raises(InputError, match="yield_strength is 2000 MPa"):
        materials.NEEDLE_STEEL.replace(yield_strength=2_000)
    with pytest.warns(AdviceWarning, match="youngs_modulus"):
        Material(youngs_modulus=2.1e11, poisson_ratio=0.3, density=7_850)
