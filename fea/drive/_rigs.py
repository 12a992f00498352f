"""How each spring is held and loaded, and what slender-beam theory expects of it."""

from dataclasses import dataclass
from functools import singledispatch

import numpy as np

from fea.drive._couplings import TorsionSpringCoupling
from fea.formulas import MM_PER_M, cantilever_stiffness, section_modulus, sleeve_stiffness
from fea.mesh import Where
from fea.solve import Force, Moment, Support
from geometry import Box, InputError
from geometry.springs import Helix, Leaf, SplitSleeve


@dataclass(frozen=True, kw_only=True)
class Rig:
    """A spring under one unit of load, with the formulas' stiffness and stress.

    Stress is read in the place `watched`. `work` is one unit of load through one of travel, N·mm.
    """

    supports: tuple[Support, ...]
    loads: tuple[Force | Moment, ...]
    stiffness: float
    stress: float
    watched: Where = "spring"
    load_unit: str = "N"
    stiffness_unit: str = "N/mm"
    work: float = 1.0


@singledispatch
def rig(spring: object) -> Rig:
    """The rig of a spring."""
    raise InputError(f"spring must be a Leaf, a SplitSleeve or a Helix, not {spring!r}")


@rig.register
def _cantilever(spring: Leaf) -> Rig:
    # The root stays plane and straight, but may contract: a bonded one has no finite stress.
    corner = Box(x=0, y=0, z=spring.width / 2)
    return Rig(
        supports=(Support(Box(x=0), "x"), Support(Box(x=0, y=0), "y"), Support(corner, "z")),
        loads=(Force("tip", (0, 1, 0)),),
        stiffness=cantilever_stiffness(
            length=spring.length,
            width=spring.width,
            thickness=spring.thickness,
            youngs_modulus=spring.material.youngs_modulus,
        ),
        stress=spring.length / section_modulus(spring.width, spring.thickness),
    )


@rig.register
def _squeezed(spring: SplitSleeve) -> Rig:
    # The two forces balance, so these supports only stop rigid motion, and carry nothing.
    inner, outer = (-spring.radius + side * spring.thickness / 2 for side in (1, -1))
    end = spring.width / 2
    return Rig(
        supports=(
            Support(Box(x=outer, y=0, z=end), "xyz"),
            Support(Box(x=outer, y=0, z=-end), "x"),
            Support(Box(x=(outer, inner), y=0), "y"),
        ),
        loads=(Force("upper_strip", (0, -1, 0)), Force("lower_strip", (0, 1, 0))),
        stiffness=sleeve_stiffness(
            spring.radius, spring.width, spring.thickness, spring.material.youngs_modulus
        ),
        stress=spring.radius / section_modulus(spring.width, spring.thickness),
    )


@rig.register
def _wound_up(spring: Helix) -> Rig:
    sizing = TorsionSpringCoupling(helix=spring).formula(1.0)
    clamp = spring._point(0, -spring.leg_length)
    return Rig(
        supports=(Support("held_end"),),
        loads=(Moment("loaded_end", (0, 0, MM_PER_M)),),
        stiffness=sizing.stiffness,
        stress=sizing.stresses[0],
        # The clamp's rim has no finite stress.
        watched=lambda *xyz: (
            np.linalg.norm(np.transpose(xyz) - clamp, axis=1) > spring.wire_diameter
        ),
        load_unit="N·m",
        stiffness_unit="N·m/rad",
        work=MM_PER_M,
    )
