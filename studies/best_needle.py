"""The thinned shank that lowers the blow most and passes all checks, beside the published five."""

import fea
from geometry import needles


def main(accuracy="normal"):
    ranges = {  # mm
        "needle.thinned_length": (9, 18),
        "needle.thinned_thickness": (0.36, 0.46),
        "needle.heel.width": (3, 5),
        "needle.heel.root_radius": (0.25, 1.0),  # the root yields first
    }
    quick_look = {"budget": 10, "confirm": "draft", "analyses": ["static"]}
    study = fea.search(
        needles.ThinnedShank(),
        ranges,
        aim="load_reduction",
        accuracy=accuracy,
        title="The best needle",
        **(quick_look if accuracy == "draft" else {"budget": 48}),
    )
    print(study)
    return study


if __name__ == "__main__":
    main().plot()
