"""A needle from a DXF drawing and a cam from a STEP file, beside the standard needle."""

from pathlib import Path

import fea
from geometry import Box, cams, materials, needles

SAMPLES = Path(__file__).parent.parent / "meshes"


def main(accuracy="normal"):
    # Look first: a wrong unit or axis shows in the size.
    print(fea.mesh.inspect(SAMPLES / "needle.dxf", thickness=0.5))

    needle = needles.NeedleFile(
        path=SAMPLES / "needle.dxf",
        thickness=0.5,
        edge_radius=0.2,
        heel="heel",  # a layer of the drawing; a Box would do as well
        guided="guided",
        hook="hook",
    )
    cam = cams.CamFile(
        path=SAMPLES / "rubber_cam.step",
        materials={"rubber": materials.rubber(70)},
        strike=(9, 1.5, 0),
        fixed=Box(z=-10),
        face="plate",
    )
    designs = {"standard": needles.Standard(), "own needle": needle, "own pair": (needle, cam)}
    result = fea.compare(designs, fea.machines.KO2, accuracy=accuracy)
    print(result)
    return result


if __name__ == "__main__":
    main()
