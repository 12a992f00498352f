"""Linear elasticity on any mesh: statics, natural modes and transients, in mm, N, MPa and s."""

from fea.solve._analyses import ModalResult, Model, StaticResult, TransientResult
from fea.solve._bodies import (
    Body as Body,
    Force,
    Moment,
    Patches as Patches,
    Pressure,
    Support,
    Traction,
    along as along,
    retardation_time as retardation_time,
)
from fea.solve._contact import (
    NORMALS as NORMALS,
    STEEPEST_CLIMB as STEEPEST_CLIMB,
    Contacts as Contacts,
    Face as Face,
    Flexibility as Flexibility,
    Modes as Modes,
    Motion as Motion,
    Observer as Observer,
    Obstacle as Obstacle,
    Pressed as Pressed,
    Reduced as Reduced,
    Stretch as Stretch,
    Whole as Whole,
    integrate as integrate,
    on_modes as on_modes,
    point_mass as point_mass,
    press as press,
    reduce as reduce,
    ritz_modes as ritz_modes,
)
from fea.solve._elements import (
    DENSITY_TO_INTERNAL as DENSITY_TO_INTERNAL,
    peak_von_mises as peak_von_mises,
    von_mises,
)
from fea.solve._runtime import (
    check_transient as check_transient,
    compiled as compiled,
    product as product,
    serial_blas as serial_blas,
    side_by_side as side_by_side,
    thread_count as thread_count,
)
from fea.solve._verification import BarOnBar as BarOnBar, Check, strike_bar as strike_bar, verify

__all__ = [
    "Check",
    "Force",
    "ModalResult",
    "Model",
    "Moment",
    "Pressure",
    "StaticResult",
    "Support",
    "Traction",
    "TransientResult",
    "verify",
    "von_mises",
]
