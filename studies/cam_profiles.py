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
    print(
        "| Speed, m/s | Peak force by FE (formula), N: straight | Shock-free "
        "| Hook stress, MPa: straight | Shock-free | Overshoot, mm: straight | Shock-free |"
    )
    print("|---" * 7 + "|")
    for speed in speeds:
        feeds = [
            knitting.run_feed(needle, track, KO2.replace(speed=speed), accuracy=accuracy)
            for track in (STRAIGHT, SHOCK_FREE)
        ]
        cells = [f"{feed.peak_force:.3g} ({feed.formula_peak_force:.3g})" for feed in feeds]
        cells += [f"{feed.stresses['hook'].stress:.0f}" for feed in feeds]
        cells += [f"{feed.overshoot:.2f}" for feed in feeds]
        print(f"| {speed:g} | {' | '.join(cells)} |")

    bounce = knitting.bounce_speed(needle, SHOCK_FREE.raising, accuracy=accuracy)
    print(
        f"\nThe heel leaves the shock-free cam above {bounce.fe:.2f} m/s by FE, "
        f"{bounce.formula:.2f} m/s by formula."
    )


if __name__ == "__main__":
    main()
