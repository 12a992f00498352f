"""The linkage of a warp-knitting machine's guide bar, with each of its four yielding links."""

from fea import drive, formulas
from geometry import springs

LEAF = springs.Leaf(length=120, width=20, thickness=2)
HELIX = springs.Helix(wire_diameter=5, coil_diameter=40, turns=3)

EVEN = formulas.GuideBarLinkage()
LINKS = [
    (EVEN, LEAF),
    # A rocker that stands square to the rod gains nothing by sliding, so this one leans.
    (EVEN.replace(link="sliding-rocker", approach_angle=116, return_angle=124), LEAF),
    (EVEN.replace(link="folding-rocker"), HELIX),
    (EVEN.replace(link="folding-rod"), HELIX),
]


def main(accuracy="normal"):
    for linkage, spring in LINKS[:1] if accuracy == "draft" else LINKS:
        travel, load = ("rad", "N·m") if linkage.folds else ("mm", "N")
        result = drive.analyse_linkage(linkage, spring, accuracy=accuracy)
        print(
            f"{linkage.link}: crank {linkage.crank_length:.2f}, rod {linkage.rod_length:.2f}, "
            f"frame {linkage.frame_length:.2f} mm; pressure angle {linkage.pressure_angle:.0f}°\n"
            f"Travel {linkage.full_travel:.4g} {travel}, preload {linkage.preload:.3g} {load}\n"
            f"The bar meets the stop at {linkage.stop_speed / linkage.angular_speed:.2f} of the "
            f"crank's speed, with {linkage.stop_force:.0f} N\n{result}\n"
            f"The spring's frequency is {result.frequency_ratio:.1f} times the crank's\n"
        )


if __name__ == "__main__":
    main()
