"""Each cam's horizontal compliance against the standard needle, at the three accuracies.

Prints the table of docs/cams.md.
"""

import fea
from geometry import cams, needles

DESIGNS = [
    design
    for design in (getattr(cams, name) for name in cams.__all__ if name[0].isupper())
    if design not in (cams.Rigid, cams.CamFile)
]


def solve(cam, accuracy):
    options = {"analyses": ["static"], "fields": False, "estimate_error": False}
    return fea.analyse(needles.Standard(), cam, accuracy=accuracy, **options).static


def print_table(designs=DESIGNS):
    # Accuracy by accuracy, so that the needle is prepared once for each.
    solved = [[solve(design(), each) for design in designs] for each in ("draft", "normal", "fine")]
    needle = solve(cams.Rigid(), "normal").unknowns
    print("| Kind | At `normal`, mm/N | At `draft` | At `fine` | Unknowns | Deflection, mm |")
    print("|---|--:|--:|--:|--:|--:|")
    for design, draft, normal, fine in zip(designs, *solved, strict=True):
        value = normal.cam.horizontal
        changes = " | ".join(f"{each.cam.horizontal / value - 1:+.1%}" for each in (draft, fine))
        print(
            f"| `{design.kind}` | {value:.2e} | {changes} | {normal.unknowns - needle:,} | "
            f"{value * normal.peak_force:.3f} |"
        )


if __name__ == "__main__":
    print_table()
