"""How far the static peak of stress at each probe moves from `normal` to `fine` accuracy.

Prints the table of docs/designs.md.
"""

import fea
from geometry import needles

DESIGNS = needles.Standard(), needles.SlottedHeel(), needles.ThinnedShank(), needles.WireLoop()
PROBES = "heel_root", "slot_ends", "wire", "hook", "step_1", "step_2"


def print_table(accuracies=("normal", "fine")):
    options = {"analyses": ["static"], "fields": False, "estimate_error": False}
    print(f"| Kind | Unknowns | {' | '.join(f'`{probe}`' for probe in PROBES)} |")
    print(f"|---|--:|{'--:|' * len(PROBES)}")
    for design in DESIGNS:
        coarse, fine = (fea.analyse(design, accuracy=each, **options).static for each in accuracies)
        changes = (
            f"{fine.stresses[probe].stress / coarse.stresses[probe].stress - 1:+.1%}"
            if probe in coarse.stresses
            else ""
            for probe in PROBES
        )
        print(f"| `{design.kind}` | {coarse.unknowns:,} | {' | '.join(changes)} |")


if __name__ == "__main__":
    print_table()
