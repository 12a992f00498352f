"""How the needle's drag raises the blow: by two formulas for sock machines, and by FE."""

import fea
from fea import formulas
from fea.machines import KO2
from geometry import needles

DRAGS = 0.5, 1.5  # N


def main(accuracy="normal"):
    sock = formulas.SockImpact()
    print(f"Peak {sock.peak_force:.2f} N; uncertain regression {sock.uncertain_regression():.2f} N")
    low, high = (sock.replace(drag=drag).peak_force for drag in DRAGS)
    print(f"Newtons of peak for each newton of drag\n  one mass: {high - low:.2f}")
    print(f"  uncertain regression: {sock.uncertain_scatter(deviation=1):.2f}")

    # No sock needle is published, so FE takes the KO-2's, at the same cam angle and speed.
    for friction in (0,) if accuracy == "draft" else (0, 0.17):
        machine = KO2.replace(stitch_angle=sock.cam_angle, friction=friction, yarn_load=DRAGS[0])
        study = fea.sweep(
            needles.Standard(), {"machine.yarn_load": DRAGS}, machine, accuracy=accuracy
        )
        low, high = (row.result for row in list(study)[-2:])
        by_fe = high.impact.peak_force - low.impact.peak_force
        by_formula = high.formula.peak_force - low.formula.peak_force
        print(f"  horizontal force at friction {friction}: FE {by_fe:.2f}, 1/K {by_formula:.2f}")
    return by_fe


if __name__ == "__main__":
    main()
