"""One computed value beside its reference."""

from dataclasses import dataclass, field

from geometry.materials import Material

MOTION = 0.01  # tolerance of displacements and frequencies
STRESS = 0.02  # tolerance of stresses and of waves


@dataclass(frozen=True)
class Check:
    """A benchmark's row. `name` ends in the values' unit, and `tolerance` is relative."""

    name: str
    reference: float
    computed: float
    tolerance: float
    passed: bool = field(init=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "reference", float(self.reference))
        object.__setattr__(self, "computed", float(self.computed))
        object.__setattr__(
            self, "passed", abs(self.computed / self.reference - 1) <= self.tolerance
        )


def elastic(youngs_modulus: float, poisson_ratio: float) -> Material:
    """An undamped material of 8,000 kg/m³, the density of NAFEMS's steel."""
    return Material(youngs_modulus=youngs_modulus, poisson_ratio=poisson_ratio, density=8_000)
