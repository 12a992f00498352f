"""How much do the slotted heel's loads scatter in production, and which tolerance matters most?"""

import fea
from geometry import needles


def main(accuracy="normal"):
    scatter = {  # ±, in mm
        "needle.slot_depth": 0.05,
        "needle.blank.thickness": 0.01,
        "machine.friction": 0.02,
    }
    study = fea.tolerances(
        needles.SlottedHeel(),
        scatter,
        samples=5 if accuracy == "draft" else 32,
        analyses=["static"],
        accuracy=accuracy,
        title="Tolerances of the slotted heel",
    )
    print(study)
    return study


if __name__ == "__main__":
    main().plot()
