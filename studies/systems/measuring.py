"""A cam's tolerance from its measured error, and the speed of a deflection gauge."""

import warnings

import numpy as np
from skfem import MeshHex

import fea
from fea import formulas, solve
from geometry import Box, materials

GAUGE = {"length": 25, "width": 10, "thickness": 0.5}
TIP_MASS, TIP_LENGTH = 2.5e-3, 0.05  # kg, mm


def simulated_errors(stations):
    """No readings are published, so 30 cams are drawn with σ 0.01 mm and l 2 mm."""
    nominal = formulas.StraightProfile(stroke=20, angle=45)
    error = {"nominal": nominal, "deviation": 0.01, "correlation_length": 2}
    cams = (formulas.MachinedProfile(seed=seed, **error) for seed in range(30))
    return [cam.lift(stations) - nominal.lift(stations) for cam in cams]


def gauge_by_fe(tip_mass):
    """The first frequency of the strip with a mass in a thin slice at its tip, Hz."""
    length, width, thickness = GAUGE.values()
    along = np.r_[(length - TIP_LENGTH) * np.linspace(0, 1, 13) ** 2, length]
    grid = MeshHex.init_tensor(along, np.linspace(0, width, 7), np.linspace(0, thickness, 3))
    ends = {"strip": lambda x: x[0] < along[-2], "tip": lambda x: x[0] > along[-2]}
    steel, added = materials.NEEDLE_STEEL, tip_mass / (TIP_LENGTH * width * thickness * 1e-9)
    with warnings.catch_warnings(action="ignore", category=fea.AdviceWarning):
        parts = {"strip": steel, "tip": steel.replace(density=steel.density + added)}
    mesh = fea.mesh.Mesh.from_skfem(grid.with_subdomains(ends))
    return solve.Model(mesh, parts, solve.Support(Box(x=0))).modes(1).frequencies[0]


def main(accuracy=None):
    error = formulas.measured_cam_error(simulated_errors(np.linspace(5, 15, 11)), spacing=1)
    print(f"Fitted: σ {error.deviation:.4f} mm, l {error.correlation_length:.2f} mm")
    print(f"At 1 m/s the error adds {error.acceleration(speed=1):.0f} m/s²")
    print(f"Tolerance for 10 m/s²: ±{error.tolerance(speed=1, allowed_acceleration=10):.4f} mm")

    formula = formulas.gauge_frequency(mass=TIP_MASS, youngs_modulus=220_000, **GAUGE)
    loaded, bare = gauge_by_fe(TIP_MASS), gauge_by_fe(0)
    print(
        f"Gauge: formula {formula:.0f} Hz, FE {loaded:.0f} Hz, FE of the bare strip {bare:.0f} Hz"
    )
    return loaded, bare


if __name__ == "__main__":
    main()
