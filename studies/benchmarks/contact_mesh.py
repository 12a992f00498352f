"""A needle meshed for CalculiX from its STEP file: fine at one spot, and coarse elsewhere."""

import math
from pathlib import Path
from tempfile import TemporaryDirectory

import gmsh

import fea

LARGEST, GROWTH = 3.5, 0.8  # mm, and mm for each mm from a spot


def needle_mesh(needle, spots, scale=1.0):
    """`spots` holds an x, a y, a radius and the element size within it, mm. `scale` is on sizes."""

    def size(_dimension, _tag, x, y, _z, _proposed):
        wanted = (
            least + GROWTH * max(math.hypot(x - at_x, y - at_y) - radius, 0)
            for at_x, at_y, radius, least in spots
        )
        return scale * min(LARGEST, *wanted)

    with TemporaryDirectory() as folder:
        solid, meshed = Path(folder, "needle.step"), Path(folder, "needle.msh")
        fea.mesh.export(needle, solid)
        gmsh.initialize()
        try:
            gmsh.option.setNumber("General.Terminal", 0)
            gmsh.open(str(solid))
            gmsh.option.setNumber("Mesh.MeshSizeExtendFromBoundary", 0)
            gmsh.option.setNumber("Mesh.HighOrderOptimize", 1)
            gmsh.model.mesh.setSizeCallback(size)
            gmsh.model.mesh.generate(3)
            gmsh.model.mesh.setOrder(2)
            gmsh.model.mesh.optimize("HighOrder")
            gmsh.write(str(meshed))
        finally:
            gmsh.finalize()
        return fea.mesh.read(meshed)
