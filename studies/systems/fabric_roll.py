"""The force that pulls a roll off its roller, as the roller's perimeter shrinks."""

from fea import formulas


def main(accuracy=None):
    for shrinkage in (0, 4, 8, 12, 16):
        force = formulas.roll_pull_force(tension=0.0275, friction=0.4, shrinkage=shrinkage)
        print(f"Shrinkage {shrinkage:2} mm: {force:5.1f} N")


if __name__ == "__main__":
    main()
