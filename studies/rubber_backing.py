"""Hardness against thickness of the rubber behind the cam's plate."""

import fea
from geometry import cams


def main(accuracy="normal"):
    grid = {"cam.hardness": [60, 70, 80, 90], "cam.rubber_thickness": [0.5, 1.0, 2.0]}
    if accuracy == "draft":
        grid = {"cam.hardness": [70, 90], "cam.rubber_thickness": [1.0]}
    study = fea.sweep(cams.RubberBacked(), grid, accuracy=accuracy, title="Rubber backing")
    print(study)

    # A soft, thick block lowers the blow most, but lets the loop go. So read both together.
    table = study.to_frame().pivot(
        index="cam.hardness [Shore A]",
        columns="cam.rubber_thickness [mm]",
        values=["load_reduction_fe_impact", "passed"],
    )
    print(table.infer_objects().round(2))
    return study


if __name__ == "__main__":
    main().plot()
