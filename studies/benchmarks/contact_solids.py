"""A needle, its two walls and a cam block as solids for CalculiX; in mm.

Only dimensions and materials come from knitfea. The meshes are made here: fine where the parts
meet, and coarse elsewhere. A `scale` multiplies the size of the elements.
"""

import math
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import gmsh
import numpy as np
import skfem
from scipy.spatial.transform import Rotation

import fea
from fea.machines import wall_between
from fea.mesh import Mesh
from geometry.materials import CAM_STEEL, Material

LARGEST, GROWTH = 3.5, 0.8  # the needle's element size, and its growth with distance from a spot
# The cam's grid, from where the heel first touches: along its face, up, and into it.
CAM_GRID = [-2, -0.1, 0.05, 0.3, 2], [0, 0.1, 0.5, 2.5], [-3, -0.35, 0]
# CalculiX integrates pressure over the overlap of two faces, so narrow rows of wall find the
# narrow lines on which a leaning needle bears. Rows are shares of the wall's height, and columns
# count from the heel's working edge.
FRONT_GRID = [-9, -6, -3.2, -1.2, 0.6, 3.6, 7, 13, 25], [0, 0.5, 0.87, 0.985, 1]
BEHIND_GRID = [-8, 0, 7, 13, 25], [0, 0.02, 0.97, 1]
X, Y, Z = np.eye(3)


class Solid(NamedTuple):
    """A part, with masks of its nodes: those that are `held`, and its contact `faces` by name."""

    mesh: Mesh
    material: Material
    held: np.ndarray
    faces: dict[str, np.ndarray]


def on_cam(needle, machine, shank_size, scale=1.0, overlap=0.0):
    """A needle that leans on both walls, with a flat stitch cam just touching its heel.

    `shank_size` is the element size under the heel. The cam and the walls each move into the
    needle by the `overlap`.
    """
    top, end, half = machine.trick_depth, needle.blank.step_ends[1], needle.blank.thickness / 2
    bottom, (middle, flank) = top + machine.cam_gap, heel_of(needle)
    edge, root = (flank - 0.1, bottom, 0.1, 0.25), (middle, top, 1.5, 1)
    upright = needle_mesh(needle, [edge, root, (middle, 2, 6, shank_size)], scale)
    lean = Rotation.from_rotvec(math.atan(machine.clearance / top) * X)
    mesh = Mesh(lean.apply(upright.points + half * Z) - half * Z, upright.cells)
    angle = math.radians(machine.cam_angle)
    normal = math.sin(angle) * Z - math.cos(angle) * X
    heel, touch = first_touch(mesh, normal, bottom, 0.75)
    x, y, z = upright.points.T
    faces = {"HEEL": heel, "FRONT_SIDE": z > half / 2, "BEHIND_SIDE": z < 1e-6 - half}
    # Only the middle of the back is held, so the needle is free to lean.
    back = (y < 1e-6) & (np.abs(z) < half / 2) & (x <= end)
    solids = {
        "NEEDLE": Solid(mesh, needle.blank.material, back, faces),
        "CAM": cam_block(touch + overlap * normal, normal, scale),
    }
    thickness = wall_between(machine, 2 * half)
    for name, (columns, rows), face, depth in (
        ("FRONT", FRONT_GRID, half + machine.clearance - overlap, thickness),
        ("BEHIND", BEHIND_GRID, overlap - half, -thickness),
    ):
        along = np.r_[-top, 0, flank + np.array(columns), end, end + top]
        wall = grid(finer(along, scale), finer(rows, scale) * top, sorted([face, face + depth]))
        x, y, z = wall.points.T
        guiding = np.isclose(z, face) & (x < end + 1e-6)
        solids[name] = Solid(wall, CAM_STEEL, y < 1e-9, {f"{name}_FACE": guiding})
    return solids


def on_guard(needle, machine):
    """An upright needle, with a level guard just touching its heel.

    The guard pushes in the needle's own plane, so the walls carry nothing and are left out.
    """
    bottom, (_, flank) = machine.trick_depth + machine.cam_gap, heel_of(needle)
    _, end, tip = needle.blank.step_ends
    neck, stem = (tip - 0.8, 0.4, 0.25, 0.17), (tip - 10, 0, 12, 2)
    mesh = needle_mesh(needle, [(flank, bottom, 0.1, 0.5), (end, 0, 0, 1), neck, stem], 1.0)
    # Only the flat of the flank may touch: the curved facets beside it bulge by some µm.
    heel, touch = first_touch(mesh, -X, bottom, 0.9999)
    x, y, _ = mesh.points.T
    return {
        "NEEDLE": Solid(mesh, needle.blank.material, (y < 1e-6) & (x <= end), {"HEEL": heel}),
        "CAM": cam_block(touch * (X + Y) + 0.125 * Z, -X, 1.0),
    }


def heel_of(needle):
    """The x of the heel's middle, and of its flank on the hook's side."""
    x, y, _ = fea.mesh.generate(needle, "draft").points.T
    top = x[y > y.max() - 1e-6]
    return round((top.min() + top.max()) / 2, 6), round(top.max(), 6)


def needle_mesh(needle, spots, scale):
    """Mesh the needle's STEP file. A spot has an x, a y, a radius and the element size within."""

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
            gmsh.model.mesh.setSizeCallback(size)
            gmsh.model.mesh.generate(3)
            gmsh.model.mesh.setOrder(2)
            gmsh.model.mesh.optimize("HighOrder")
            gmsh.write(str(meshed))
        finally:
            gmsh.finalize()
        return fea.mesh.read(meshed)


def first_touch(mesh, normal, bottom, least_cosine):
    """The nodes of the heel's facets that look at a cam, and where its lowest edge then lies."""
    corners = mesh.points[mesh.boundary[:, :3]]
    outward = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    facing = -outward @ normal > least_cosine * np.linalg.norm(outward, axis=1)
    facets = mesh.boundary[facing & (corners[..., 1].max(axis=1) > bottom)]
    shares = np.mgrid[0:1:100j, 0:1:100j].reshape(2, -1)
    shares = shares[:, shares.sum(axis=0) <= 1]
    shapes = np.array([skfem.ElementTriP2().lbasis(shares, each)[0] for each in range(6)])
    points = (shapes.T @ mesh.points[facets]).reshape(-1, 3)
    points = points[points[:, 1] >= bottom]
    x, _, z = points[np.argmin(points @ normal)]
    return np.isin(np.arange(len(mesh.points)), facets), np.array([x, bottom, z])


def cam_block(touch, normal, scale):
    """A block that pushes along `normal`, and is driven at its back."""
    along, up, depth = (finer(each, scale) for each in CAM_GRID)
    mesh = grid(-along[::-1], up, depth)
    across, _, behind = mesh.points.T
    face = (behind > -1e-9) & (np.abs(across) < 0.5)
    placed = Mesh(touch + mesh.points @ np.array([np.cross(Y, normal), Y, normal]), mesh.cells)
    return Solid(placed, CAM_STEEL, np.isclose(behind, depth[0]), {"CAM_FACE": face})


def finer(lines, scale):
    """The lines of a grid, with each interval cut into 1/`scale` parts."""
    count = len(lines) - 1
    return np.interp(np.linspace(0, count, count * round(1 / scale) + 1), range(count + 1), lines)


def grid(*lines):
    return Mesh.from_skfem(skfem.MeshHex.init_tensor(*(np.array(each, float) for each in lines)))
