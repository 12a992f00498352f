"""Linear elastic materials, each with its source."""

from dataclasses import dataclass

from geometry._parameters import Checked, parameter

__all__ = ["CAM_STEEL", "NEEDLE_STEEL", "Material", "rubber"]


@dataclass(frozen=True, kw_only=True)
class Material(Checked):
    """An isotropic solid with Kelvin–Voigt damping, whose ratio grows in step with frequency."""

    name: str = "unnamed"
    youngs_modulus: float = parameter(unit="MPa", meaning="Young's modulus")
    poisson_ratio: float = parameter(meaning="Poisson's ratio", minimum=0, maximum=0.499999)
    density: float = parameter(unit="kg/m³", meaning="density")
    damping_ratio: float = parameter(
        0.0, "", "fraction of critical damping at damping_frequency", minimum=0, maximum=1
    )
    damping_frequency: float = parameter(50_000.0, "Hz", "frequency at which damping_ratio holds")
    yield_strength: float | None = parameter(None, "MPa", "yield strength")
    tensile_strength: float | None = parameter(None, "MPa", "tensile strength")
    source: str = ""

    @property
    def shear_modulus(self) -> float:
        """G = E/(2·(1 + ν)), MPa."""
        return self.youngs_modulus / (2 * (1 + self.poisson_ratio))

    @property
    def bulk_modulus(self) -> float:
        """B = E/(3·(1 − 2ν)), MPa."""
        return self.youngs_modulus / (3 * (1 - 2 * self.poisson_ratio))


NEEDLE_STEEL = Material(
    name="needle-steel",
    youngs_modulus=220_000,
    poisson_ratio=220_000 / (2 * 81_000) - 1,
    density=7_900,
    damping_ratio=0.002,
    source="E, G and density: Pipa, Pleshko and Berezin, needle 0-388. Damping assumed.",
)

CAM_STEEL = Material(
    name="cam-steel",
    youngs_modulus=211_000,
    poisson_ratio=0.3,
    density=7_812,
    damping_ratio=0.002,
    source="E and density: Pipa, Pleshko and Berezin, bearing steel ShKh15. The rest assumed.",
)


def rubber(hardness: float) -> Material:
    """Oil-resistant rubber of a Shore A hardness, with Young's modulus by Gent's relation."""
    modulus = 0.0981 * (56 + 7.62336 * hardness) / (0.137505 * (254 - 2.54 * hardness))
    bulk_modulus = 2_000
    return Material(
        name=f"rubber-{hardness:g}",
        youngs_modulus=modulus,
        poisson_ratio=0.5 - modulus / (6 * bulk_modulus),
        density=1_200,
        damping_ratio=0.05,
        damping_frequency=1_000,
        source="E: Gent's relation. Bulk modulus 2,000 MPa, density and damping assumed.",
    )
