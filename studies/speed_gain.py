"""Hold the speed gain, which takes stress in proportion to speed, to a run at the gained speed."""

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
    print("| Design | Speed gain | Stress, MPa | In proportion | In the run |")
    for row in rows:
        gain = row.verdict.gain.speed_gain
        faster = row.case.replace(**{"machine.speed": gain * row.case.machine.speed})
        (run,) = fea.compare([faster], fields=False)
        place, before = row.verdict.life.weakest()
        after = run.verdict.life.fatigue[place]
        print(
            f"| {row.name} | {gain:.2f} ± {row.verdict.gain.speed_error:.0%} | {before.stress:.0f} "
            f"| {gain * before.stress:.0f} | {after.stress:.0f} |"
        )
