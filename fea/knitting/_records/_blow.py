"""What the formulas, statics and the impact return. Plain, immutable data."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from fea._base import Floats
from fea.mesh import Mesh
from geometry import Material, Point


@dataclass(frozen=True, kw_only=True)
class FormulaResult:
    """Hand formulas throughout, with compliance defined as it is for FE. None: there is no formula.

    Compliances in mm/N, forces in N (horizontal), times in s, mass in kg, stress in MPa. The
    `_as_published` pair adds axial and cam compliances unconverted, as the publications do.
    """

    method: str
    mass: float | None = None
    compliance: float | None = None
    peak_force: float | None = None
    pulse_length: float | None = None
    hook_stress: float | None = None
    compliance_as_published: float | None = None
    peak_force_as_published: float | None = None


@dataclass(frozen=True, kw_only=True)
class Published:
    """Values in print for a design at its published dimensions on the KO-2; compliance in mm/N."""

    load_reduction: float | None
    compliance: float | None
    basis: Literal["calculated", "measured"]
    note: str = ""
    speed: float | None = None  # m/s, where the values hold for one speed only


@dataclass(frozen=True)
class Deflection:
    """Deflection at the contact per newton of horizontal force, mm/N."""

    horizontal: float
    axial: float


@dataclass(frozen=True, kw_only=True)
class StressPeak:
    """The largest von Mises stress in a place (MPa), where it is (mm) and the material there.

    error: relative, from the mesh and, in service, the scatter between feeds. None: not estimated.
    gradient: the share by which the stress falls in a millimetre of depth, 1/mm.
    """

    stress: float
    position: Point
    part: Literal["needle", "cam"]
    material: str
    yield_strength: float | None
    tensile_strength: float | None
    fatigue_limit: float | None = None
    error: float | None = None
    gradient: float | None = None


@dataclass(frozen=True, kw_only=True, eq=False)
class Placement:
    """A part's mesh, and the 4 × 4 transform (mm) from its own axes to the needle's.

    `materials` is by the name of the mesh's volume.
    """

    mesh: Mesh
    transform: Floats
    materials: Mapping[str, Material] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True, eq=False)
class Arrangement:
    """The parts as they stand in the machine, in the needle's axes, mm.

    `parts` has "needle" and, unless it is rigid, "cam". Each row of `walls` is a stretch's start,
    end and top; their inner faces lie at the two z values of `trick`. The cam touches at `contact`
    and pushes along `normal`.
    """

    parts: Mapping[str, Placement]
    walls: Floats
    trick: tuple[float, float]
    contact: Point
    normal: Point


@dataclass(frozen=True, kw_only=True, eq=False)
class StaticField:
    """Nodal displacement (nodes × 3, mm, the part's own axes) and von Mises stress (MPa)."""

    displacement: Floats
    von_mises: Floats


@dataclass(frozen=True, kw_only=True, eq=False)
class StaticResult:
    """The pair under the peak force that its own compliance and mass give in the force formula.

    compliance: δ = Σ(horizontal·tan α + axial) over `needle`, `cam` and `contact`, mm/N, measured
        from where the needle leans on the walls with no load.
    compliance_error: relative discretisation error; None where the mesh is the user's own.
    mass: the needle's, kg.
    peak_force, pulse_length: the formula's, fed with this compliance and mass; N and s.
    design_parameter: K by the formula.
    drive_ratio: K by FE, the net axial force per newton of horizontal force. At 0 the needle jams.
    contact_length, contact_modulus: of the line where heel and cam touch; mm and MPa.
    largest_rotation, largest_strain: in either part, leaving out the worst 2% of each
        material's volume; in rad and as a ratio.
    stresses: by probe, and for the whole of "needle" and "cam".
    fields: by part; empty unless fields were asked for.
    """

    compliance: float
    compliance_error: float | None
    needle: Deflection
    cam: Deflection
    contact: Deflection
    mass: float
    peak_force: float
    pulse_length: float
    design_parameter: float
    drive_ratio: float
    contact_length: float
    contact_modulus: float
    largest_rotation: float
    largest_strain: float
    stresses: Mapping[str, StressPeak]
    unknowns: int
    fields: Mapping[str, StaticField] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class Energy:
    """Where the cam's work has gone at the end of a run, in N·mm (mJ).

    `imbalance` is the largest share of the work that these terms missed at any time.
    """

    work: float
    kinetic: float
    strain: float
    friction: float
    damping: float
    imbalance: float


@dataclass(frozen=True, kw_only=True, eq=False)
class TransientField:
    """Nodal values at the instants `time` (s), and `envelope`, the largest von Mises stress ever.

    `displacement` is instants × nodes × 3, in mm and the part's own axes. `von_mises` and
    `axial_stress` (σxx) are instants × nodes, MPa.
    """

    time: Floats
    displacement: Floats
    von_mises: Floats
    axial_stress: Floats
    envelope: Floats


@dataclass(frozen=True, kw_only=True, eq=False)
class Wave:
    """Mean axial stress over the needle's section (MPa): `time` (s) × `position` (mm)."""

    time: Floats
    position: Floats
    stress: Floats


@dataclass(frozen=True, kw_only=True, eq=False)
class ImpactResult:
    """The transient from first touch until the needle has left the cam.

    force: the cam's horizontal force at each `time` (s) as a mean over 5 µs, N; `peak_force` is
        its largest.
    pulse_length: from first touch to last, s; `contacts` counts the separate touches.
    rebound_speed: the needle's axial speed as it leaves, m/s.
    jammed: the needle never left; the force was still rising, and the peaks mean nothing.
    peak_deflection: the largest elastic approach of needle and cam along the needle, mm.
    stress_histories: by probe, at each `time`, MPa: von Mises stress at the probe's worst node,
        signed as the mean normal stress there.
    stresses: by probe, and for the whole of "needle" and "cam".
    fields: by part; empty, and `wave` None, unless fields were asked for.
    """

    time: Floats
    force: Floats
    peak_force: float
    pulse_length: float
    contacts: int
    rebound_speed: float
    jammed: bool
    peak_deflection: float
    stress_histories: Mapping[str, Floats]
    stresses: Mapping[str, StressPeak]
    energy: Energy
    time_step: float
    basis_size: int | None
    wave: Wave | None = None
    fields: Mapping[str, TransientField] = field(default_factory=dict)

    @property
    def hook_stress(self) -> float:
        """The largest von Mises stress in the hook, MPa."""
        return self.stresses["hook"].stress
