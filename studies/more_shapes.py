"""The check that matters for each shape for which no results are published.

Every figure is ours, on the KO-2 at 1 m/s. Stresses are peaks in the reference blow.
"""

import math

import fea
from fea import formulas, solve
from geometry import Box, cams, needles

MACHINE = fea.machines.KO2
STRIP_OFFSET = 0.1  # mm by which the slit stem's strip is bent sideways; assumed

# Each design, and the probes whose stress is printed beside its compliance.
PROBES = {
    needles.Standard(): ["heel_root", "hook"],
    needles.OilGroovedShank(): ["rear_grooves", "front_grooves", "hook"],
    needles.CoiledHeel(): ["wire"],
    needles.TwoPiece(): ["joint", "hook"],
    needles.GroovedHeel(): ["heel_root"],
    needles.SlitStem(): ["slit", "hook"],
    needles.WideTubeHeel(): ["heel_root"],
    needles.RecessedRoundHeel(): ["recess"],
    needles.WireTail(): ["heel_root", "wire"],
    needles.LoopedWireTail(): ["heel_root", "wire"],
    needles.TwoWireLoops(): ["heel_root", "wire"],
    needles.RelievedWalls(): ["wall_relief"],
    cams.OiledLeaf(): ["oil_holes"],
}


def print_table(study):
    print("| Kind | Mass, g | Compliance, mm/N | Load reduction | K | Peak stress, MPa |")
    print("|---|--:|--:|--:|--:|---|")
    for row, probes in zip(study, PROBES.values(), strict=True):
        static, peaks = row.result.static, row.result.impact.stresses
        reduction = "jams" if row.result.impact.jammed else f"{row.load_reduction.fe_impact:.2f}"
        stresses = ", ".join(f"`{name}` {peaks[name].stress:,.0f}" for name in probes)
        stresses = "" if row.result.impact.jammed else stresses
        print(
            f"| `{row.name}` | {static.mass * 1e3:.3f} | {static.compliance:.2e} | "
            f"{reduction} | {static.drive_ratio:.2f} | {stresses} |"
        )


def land_pressure(needle, result):
    """Hertz's pressure (MPa) if the whole line bears, and if only the lands between grooves do."""
    size, angle = needle.dimensions, math.radians(MACHINE.cam_angle)
    normal = result.impact.peak_force / (math.sin(angle) + MACHINE.friction * math.cos(angle))
    modulus = result.static.contact_modulus / (2 * (1 - needle.material.poisson_ratio**2))
    whole = math.sqrt(
        normal / result.static.contact_length * modulus / math.pi / needle.edge_radius
    )
    depth = size["groove_depth"]
    groove = 2 * math.sqrt(depth * (2 * size["groove_radius"] - depth))
    return whole, whole / math.sqrt(1 - groove / size["groove_pitch"])


def strip_stiffness(needle, accuracy):
    """The slit stem's upper strip, pushed sideways at its middle: N/mm by FE and as a beam."""
    size, (shank, step, _), height = needle.dimensions, needle.step_lengths, needle.step_heights[1]
    middle, length = shank + step / 2, size["slit_length"]
    strip = (height - size["slit_width"]) / 2
    # The wall holds the rest of the stem, up to a stem's height from the slit's ends.
    reach = length / 2 + height
    held = Box(x=(0, middle - reach)), Box(x=(middle + reach, 1e3)), Box(y=0)
    pushed = Box((middle - 0.5, middle + 0.5), (height - strip, height), needle.thickness / 2)
    model = solve.Model(
        fea.mesh.generate(needle, accuracy), needle.material, map(solve.Support, held)
    )
    moved = model.static(solve.Force(pushed, (0, 0, 1))).mean_displacement(pushed)[2]
    beam = formulas.built_in_beam(
        length=length,
        width=strip,
        thickness=needle.thickness,
        position=length / 2,
        youngs_modulus=needle.material.youngs_modulus,
    )
    return 1 / moved, 1 / beam.compliance.normal


def report(accuracy="normal"):
    study = fea.compare(list(PROBES), MACHINE, accuracy=accuracy, fields=False)
    print_table(study)
    rows = {row.name: row for row in study}

    whole, lands = land_pressure(needles.GroovedHeel(), rows["grooved-heel"].result)
    print(f"\ngrooved-heel: {whole:,.0f} MPa on the whole line, {lands:,.0f} MPa on lands alone")
    squeeze = STRIP_OFFSET - MACHINE.clearance
    for route, k in zip(("FE", "beam"), strip_stiffness(needles.SlitStem(), accuracy), strict=True):
        print(
            f"slit-stem, {route}: k = {k:.0f} N/mm, drag {2 * MACHINE.friction * k * squeeze:.2f} N"
        )
    print("relieved-walls: the published load reduction is about 6, with no dimensions given")
    return study


if __name__ == "__main__":
    report()
