"""The standard needle, written to files and read back, against its own compliance."""

from pathlib import Path
from tempfile import TemporaryDirectory

import fea
from geometry import needles


def main(accuracy="normal"):
    def compliance(needle):
        options = {"analyses": ["static"], "fields": False, "estimate_error": False}
        return fea.analyse(needle, accuracy=accuracy, **options).static.compliance

    standard = needles.Standard()
    with TemporaryDirectory() as folder:
        mesh = fea.mesh.write(fea.mesh.generate(standard, accuracy), Path(folder, "needle.msh"))
        solid = fea.mesh.export(standard, Path(folder, "needle.step"))
        drawing = fea.mesh.export(standard, Path(folder, "needle.dxf"))
        # No place is given, so heel, guided length and hook are found from each file.
        own = {
            "mesh": needles.NeedleFile(path=mesh),
            "STEP": needles.NeedleFile(path=solid),
            "DXF, rounded edges": needles.NeedleFile(path=drawing, thickness=0.5, edge_radius=0.2),
            "DXF, sharp edges": needles.NeedleFile(path=drawing, thickness=0.5),
        }
        original = compliance(standard)
        changes = {name: compliance(needle) / original - 1 for name, needle in own.items()}
    for name, change in changes.items():
        print(f"{name:<20}{change:+.2%}")
    return changes


if __name__ == "__main__":
    main()
