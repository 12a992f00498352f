"""The slot that lets the grooved bend yield by 0.2 mm, the most that loop forming allows."""

import math

from scipy.optimize import root_scalar

import fea
from geometry import cams, needles

ALLOWED = 0.2  # mm


def main(accuracy="normal"):
    def excess(slot_length):
        cam = cams.GroovedBend(slot_length=slot_length)
        result = fea.analyse(
            needles.Standard(), cam, accuracy=accuracy, fields=False, estimate_error=False
        )
        checks = {check.name: check for check in fea.knitting.judge(result).checks}
        deflection, stress = checks["deflection"].value, result.impact.stresses["cam"].stress
        print(f"slot {slot_length:.2f} mm: deflection {deflection:.3f} mm, cam {stress:.0f} MPa")
        return math.log(deflection / ALLOWED)

    step = 1.0 if accuracy == "draft" else 0.1  # mm
    length = root_scalar(excess, x0=18, x1=22, xtol=step).root
    # Round down, so that the cam stays on the allowed side.
    sized = cams.GroovedBend(slot_length=round(math.floor(length / step) * step, 1))
    study = fea.compare(
        {"standard": needles.Standard(), f"slot of {sized.slot_length:g} mm": sized},
        accuracy=accuracy,
        title="Grooved bend, sized for 0.2 mm",
    )
    print(study)
    return study


if __name__ == "__main__":
    main().plot()
