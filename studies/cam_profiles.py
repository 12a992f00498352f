"""A straight cam track against a shock-free one, over the machine's speed."""

from fea import formulas, knitting
from fea.machines import KO2
from geometry import needles

STROKE = 11  # mm; assumed

STRAIGHT = knitting.Track(
    raising=formulas.StraightProfile(stroke=STROKE, angle=KO2.raising_angle),
    stitch=formulas.StraightProfile(stroke=STROKE, angle=KO2.stitch_angle),
)
SHOCK_FREE = knitting.Track(raising=formulas.ShockFreeProfile(stroke=STROKE, length=STROKE / 1.1))


def main(accuracy="normal"):
    needle = needles.Standard()
    speeds = (2.0,) if accuracy == "draft" else (0.5, 1.0, 1.5)
    for speed in speeds:
        straight, smooth = (
            knitting.run_feed(needle, track, KO2.replace(speed=speed), accuracy=accuracy)
            for track in (STRAIGHT, SHOCK_FREE)
        )
        print(f"Straight.   {straight}\nShock-free. {smooth}")
        by_formula = straight.formula_peak_force / smooth.formula_peak_force
        by_fe = smooth.load_reduction(straight)
        print(f"Load reduction: {by_fe:.1f} by FE, {by_formula:.1f} by formula\n")

    bounce = knitting.bounce_speed(needle, SHOCK_FREE.raising, accuracy=accuracy)
    print(
        f"The heel leaves the shock-free cam above {bounce.fe:.2f} m/s by FE, "
        f"{bounce.formula:.2f} m/s by formula."
    )


if __name__ == "__main__":
    main()
