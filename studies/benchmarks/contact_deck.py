"""The blow of a rigid cam on a flat needle, as a CalculiX deck with face-to-face contact.

Walls and cam are blocks, held or driven at every node. The walls are tilted by their clearance, so
the needle starts leaning on both. A flat cam would touch only the foot of the bending heel, so it
bears on a small slider that follows the mean motion of the heel's edge.
"""

from itertools import pairwise, product

import numpy as np

from fea.mesh import Mesh, inp_lines, set_lines
from fea.solve import DENSITY_TO_INTERNAL

# CalculiX integrates pressure over the overlap of two faces, so narrow rows of wall find the
# narrow lines on which a leaning needle bears.
WALL_ROWS = np.array([0.1, 0.3])  # mm from the floor, and from the top
SLIDER, CAM = 0.1, 100.0  # mm, half a side
# The stiffness of a contact that sticks, over its normal stiffness. A soft one lets friction build
# up late; a stiffer one on the cam makes CalculiX's iterations cycle.
WALL_STICK, CAM_STICK = 1.0, 0.1
# Unless its first steps are split, CalculiX's heel bounces off the cam at first touch.
FIRST_STEPS, FIRST_SPLIT = 8, 4
SQUARE = [(-1, -1), (1, -1), (1, 1), (-1, 1)]
Y = np.array([0.0, 1.0, 0.0])


class Blocks:
    """Eight-node bricks, numbered after a mesh's own nodes and cells."""

    def __init__(self, mesh):
        self.nodes, self.cells = len(mesh.points), len(mesh.cells)

    def add(self, name, faces, depth):
        """A brick behind each face, whose corners run anticlockwise as seen from outside.

        Neighbours share their nodes. CalculiX walks from face to face along shared edges, and
        would overlook a narrow face that stood alone.
        """
        first_node, first_cell = self.nodes + 1, self.cells + 1
        outward = np.cross(faces[0][1] - faces[0][0], faces[0][3] - faces[0][0])
        back = -depth * outward / np.linalg.norm(outward)
        numbers = {}
        bricks = [
            [numbers.setdefault(tuple(xyz), first_node + len(numbers)) for xyz in corners]
            for corners in (np.vstack([face + back, face]) for face in faces)
        ]
        self.nodes, self.cells = self.nodes + len(numbers), self.cells + len(bricks)
        yield "*NODE"
        yield from (row(number, *xyz) for xyz, number in numbers.items())
        yield "*ELEMENT, TYPE=C3D8"
        yield from (row(number, *brick) for number, brick in enumerate(bricks, first_cell))
        yield from (f"*NSET, NSET={name}, GENERATE", row(first_node, self.nodes))
        yield from (f"*ELSET, ELSET={name}, GENERATE", row(first_cell, self.cells))
        yield from (f"*SURFACE, NAME={name}_FACE", f"{name}, S2")
        yield f"*SOLID SECTION, ELSET={name}, MATERIAL=STEEL"


def row(*values):
    return ", ".join(f"{each:.12e}" if isinstance(each, float) else str(each) for each in values)


def deck_lines(pair, hook, step, steps):
    """The whole deck, for this many time steps of `step` seconds, with stress at nodes `hook`."""
    needle, machine = pair.needle, pair.machine
    blocks = Blocks(needle.mesh)
    yield from needle_lines(needle)
    yield from set_lines("NSET", "HOOK", hook)
    yield from wall_lines(needle, machine, blocks)
    yield from cam_lines(pair, blocks)
    yield from ("*INITIAL CONDITIONS, TYPE=VELOCITY", row("CAM", 3, 1000 * machine.speed))
    yield "*AMPLITUDE, NAME=TRAVEL, TIME=TOTAL TIME"
    yield row(0.0, 0.0, step * steps, 1000 * machine.speed * step * steps)
    yield from step_lines(step / FIRST_SPLIT, FIRST_STEPS * FIRST_SPLIT)
    yield from step_lines(step, steps - FIRST_STEPS)


def step_lines(step, steps):
    yield from (f"*STEP, INC={steps + 1}", "*DYNAMIC, DIRECT, ALPHA=-0.3", row(step, step * steps))
    yield from ("*CONTROLS, PARAMETERS=TIME INCREMENTATION", "20, 30, 30, 100")
    # By default the count of touching points must settle too, and one point can flicker for ever.
    yield from ("*CONTROLS, PARAMETERS=CONTACT", "0.25, 0.1, 100, 60")
    yield from ("*BOUNDARY, AMPLITUDE=TRAVEL", "CAM, 3, 3, 1")
    for name in ("CAM", "FRONT", "BEHIND"):
        yield from (f"*NODE PRINT, NSET={name}, TOTALS=ONLY", "RF")
    yield from ("*EL FILE, NSET=HOOK", "S", "*END STEP", "")


def needle_lines(needle):
    """The mesh with its guided sides, held on the floor along the centre line of its back."""
    mesh, steel = needle.mesh, needle.material(0)
    x, y, z = mesh.points.T
    ((_, end, top),) = needle.trick.walls
    guided = mesh.boundary[(x[mesh.boundary].min(1) < end) & (y[mesh.boundary].min(1) < top - 1e-6)]
    sides = {
        name: guided[np.isclose(z[guided], level).all(axis=1)]
        for name, level in (("FRONT_SIDE", z.max()), ("BEHIND_SIDE", z.min()))
    }
    yield from inp_lines(
        Mesh(mesh.points, mesh.cells, {"NEEDLE": np.arange(len(mesh.cells))}, sides)
    )
    yield from set_lines("NSET", "BACK", np.flatnonzero((np.hypot(y, z) < 1e-6) & (x <= end)))
    yield from ("*BOUNDARY", "BACK, 2, 2")
    yield from ("*MATERIAL, NAME=STEEL", "*ELASTIC")
    yield row(steel.youngs_modulus, steel.poisson_ratio)
    yield from ("*DENSITY", row(steel.density * DENSITY_TO_INTERNAL))
    yield "*SOLID SECTION, ELSET=NEEDLE, MATERIAL=STEEL"


def wall_lines(needle, machine, blocks):
    """The wall in front touches the needle along its own top, the one behind along the floor."""
    ((start, end, top),) = needle.trick.walls
    z = needle.mesh.points[:, 2]
    heights = np.r_[-0.1, WALL_ROWS, top - WALL_ROWS[::-1], top]
    for name, at_floor, turn in (
        ("FRONT", z.max() + machine.clearance, -1),
        ("BEHIND", z.min(), 1),
    ):
        faces = [
            np.array(
                [
                    (x, y, at_floor - machine.clearance * y / top)
                    for x, y in ((start - 5, low), (end, low), (end, high), (start - 5, high))
                ]
            )[::turn]
            for low, high in pairwise(heights)
        ]
        yield from blocks.add(name, faces, 0.5)
        yield from ("*BOUNDARY", f"{name}, 1, 3")
        yield from contact_lines(
            f"{name}_SIDE", name, machine.wall_stiffness, machine.friction, WALL_STICK
        )


def cam_lines(pair, blocks):
    """The cam and the slider, whose bed has the compliance of the edge's crushing."""
    edge = pair.needle.edges[0]
    across = np.cross(Y, edge.normal)
    square = np.array([a * across + b * Y for a, b in SQUARE])
    # CalculiX refuses a step that loses 0.8% of the model's energy, and so stalls at first touch.
    # A cam of some 60 kg, whose motion is prescribed in any case, dwarfs that loss.
    yield from blocks.add("CAM", [edge.centre + CAM * square], 2 * CAM)
    yield from ("*BOUNDARY", "CAM, 1, 3")
    leader = blocks.nodes + 1
    yield from blocks.add("SLIDER", [edge.centre + SLIDER * square[::-1]], SLIDER / 10)
    yield "*EQUATION"
    for node, axis in product(range(leader + 1, leader + 8), (1, 2, 3)):
        yield from ("2", row(node, axis, 1.0, leader, axis, -1.0))
    # The first term is eliminated. A node of the edge there keeps the contact's own rows short.
    weights = edge.mean.toarray()[0]
    nodes = np.argsort(-np.abs(weights))[: np.count_nonzero(weights)]
    for axis in (1, 2, 3):
        yield str(len(nodes) + 1)
        yield from (row(node + 1, axis, weights[node]) for node in nodes)
        yield row(leader, axis, -1.0)
    bed = 1 / (pair.crushing * (2 * SLIDER) ** 2)
    yield from contact_lines("SLIDER_FACE", "CAM", bed, pair.machine.friction, CAM_STICK)


def contact_lines(surface, block, stiffness, friction, stick):
    yield f"*SURFACE INTERACTION, NAME=ON_{block}"
    yield from ("*SURFACE BEHAVIOR, PRESSURE-OVERCLOSURE=LINEAR", row(stiffness))
    yield from ("*FRICTION", row(friction, stick * stiffness))
    yield f"*CONTACT PAIR, INTERACTION=ON_{block}, TYPE=SURFACE TO SURFACE"
    yield f"{surface}, {block}_FACE"
