"""Hold the speed gain, which takes stress in proportion to speed, to a run at the gained speed."""

import sys

import fea
from geometry import needles

DESIGNS = {"standard": needles.Standard(), "slotted-heel": needles.SlottedHeel()}
DESIGNS |= {"thinned-shank": needles.ThinnedShank()}

if __name__ == "__main__":
    options = {"analyses": ["service"], "fields": False, "accuracy": (*sys.argv, "normal")[1]}
    machine = fea.machines.KO2
    study = fea.compare(DESIGNS, machine, **options)
    print("| Design | Speed gain | Stress, MPa | In proportion | In the run | Gain by the run |")
    for row in study.rows[1:]:
        gain = row.verdict.gain.speed_gain
        faster = machine.replace(speed=gain * machine.speed)
        (run,) = fea.compare([DESIGNS[row.name]], faster, **options)
        place, before = row.verdict.life.weakest()
        # What is left of the gain at that speed; 1 if proportion were exact.
        left = run.verdict.against(study[0].verdict).gain.speed_gain
        after = run.verdict.life.fatigue[place]
        print(
            f"| {row.name} | {gain:.2f} ± {row.verdict.gain.speed_error:.0%} | {before.stress:.0f} "
            f"| {gain * before.stress:.0f} | {after.stress:.0f} | {gain * left:.2f} |"
        )
