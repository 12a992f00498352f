"""The force that pulls a roll off its roller, as the roller's perimeter shrinks."""

from fea import formulas

RIGHT, MISPRINTED = (8.73, 0.180, 59.05), (19.53, 0.85, 102.33)  # a·p − b·p² − c


def main(accuracy=None):
    for shrinkage in (0, 4, 8, 12, 16):
        force = formulas.roll_pull_force(tension=0.0275, friction=0.4, shrinkage=shrinkage)
        print(f"Shrinkage {shrinkage:2} mm: {force:5.1f} N")

    # At the centre's tension and friction, only the terms in the shrinkage p differ in print.
    right, misprinted = (a * 16 - b * 16**2 - c for a, b, c in (RIGHT, MISPRINTED))
    print(f"The misprinted equation gives {force - right + misprinted:.0f} N at 16 mm")


if __name__ == "__main__":
    main()
