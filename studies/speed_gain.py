"""Hold the speed gain to a real run at the gained speed. Prints the table in docs/verdict.md."""

import sys

import fea
from geometry import needles

CHANGES = {
    "slotted-heel": {"needle": needles.SlottedHeel()},
    "thinned-shank": {"needle": needles.ThinnedShank()},
    "standard, radii of 2 mm": {"machine.track.entry_radius": 2, "machine.track.exit_radius": 2},
}

if __name__ == "__main__":
    accuracy = sys.argv[1] if sys.argv[1:] else "normal"
    standard = fea.knitting.Case(needle=needles.Standard(), analyses=["service"], accuracy=accuracy)
    cases = {name: standard.replace(**change) for name, change in CHANGES.items()}
    _, *rows = fea.compare({"standard": standard} | cases, fields=False)
    print(
        "| Design | Speed gain | Stress at 1 m/s, MPa | At the gained speed: assumed | In the run |"
    )
    print("|---" * 5 + "|")
    for row in rows:
        gain = row.verdict.gain.speed_gain
        faster = row.case.replace(**{"machine.speed": gain * row.case.machine.speed})
        (run,) = fea.compare([faster], fields=False)
        before, after = (each.verdict.life.weakest()[1].stress for each in (row, run))
        assumed = before * gain ** (2 if row.verdict.rounded else 1)
        stresses = " | ".join(f"{each:.0f}" for each in (before, assumed, after))
        print(f"| {row.name} | {gain:.2f} ± {row.verdict.gain.speed_error:.0%} | {stresses} |")
