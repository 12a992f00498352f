"""How deep should the slots beside the heel be?"""

import numpy as np

import fea
from geometry import needles


def main(accuracy="normal"):
    # The published advice is 1.52 to 1.9 mm. Going beyond it draws a warning, not a refusal.
    depths = np.linspace(1.2, 3.0, 2 if accuracy == "draft" else 7)
    study = fea.sweep(
        needles.SlottedHeel(),
        {"needle.slot_depth": depths},
        accuracy=accuracy,
        title="Depth of the side slots",
    )
    print(study)
    return study


if __name__ == "__main__":
    main().plot()
