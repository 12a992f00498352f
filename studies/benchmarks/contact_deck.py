"""CalculiX decks of elastic solids that meet in face-to-face contact; in mm, N and s."""

import math

import numpy as np
from contact_solids import Solid, grid

from fea.mesh import CELL_FACES, set_lines
from fea.solve import DENSITY_TO_INTERNAL, retardation_time
from geometry.materials import CAM_STEEL

CAM_PENALTY, WALL_PENALTY = 1e7, 2e6  # pressure per mm of overlap, N/mm³
STICK = 2e5  # N/mm³, before a contact slips. A stiffer one makes CalculiX's iterations cycle.
LONGEST_TRAVEL = 0.08  # mm of the cam in one static increment
# N that may be left unbalanced at a node. With no mass to steady it, the grazing stem flickers.
STRIKE_RESIDUAL, STATIC_RESIDUAL = 0.2, 0.5


def row(*values):
    return ", ".join(f"{each:.12e}" if isinstance(each, float) else str(each) for each in values)


def model_lines(solids, friction, cam_penalty):
    """The solids, numbered one after the other, with their supports and contacts."""
    nodes = cells = 0
    for name, (mesh, material, held, faces) in solids.items():
        yield f"*NODE, NSET={name}"
        yield from (row(number, *xyz) for number, xyz in enumerate(mesh.points, nodes + 1))
        yield f"*ELEMENT, TYPE=C3D{mesh.cells.shape[1]}, ELSET={name}"
        for number, cell in enumerate(mesh.cells + nodes + 1, cells + 1):
            yield from (row(number, *cell[:8]) + ",", row(*cell[8:]))
        yield from set_lines("NSET", f"{name}_HELD", nodes + np.flatnonzero(held))
        sides = mesh.cells[:, CELL_FACES[mesh.cell_type]]
        outer = set(map(frozenset, mesh.boundary))
        for face, mask in faces.items():
            yield f"*SURFACE, NAME={face}"
            for cell, side in np.argwhere(mask[sides].all(axis=2)):
                if frozenset(sides[cell, side]) in outer:
                    yield f"{cells + cell + 1}, S{side + 1}"
        yield from (f"*MATERIAL, NAME={name}", "*ELASTIC")
        yield row(material.youngs_modulus, material.poisson_ratio)
        yield from ("*DENSITY", row(material.density * DENSITY_TO_INTERNAL))
        if name == "NEEDLE" and material.damping_ratio:
            yield f"*DAMPING, ALPHA=0, BETA={retardation_time(material):.12e}"
        yield f"*SOLID SECTION, ELSET={name}, MATERIAL={name}"
        yield from ("*BOUNDARY", f"{name}_HELD, {'2, 2' if name == 'NEEDLE' else '1, 3'}")
        nodes, cells = nodes + len(mesh.points), cells + len(mesh.cells)
    yield from contact_lines("HEEL", "CAM", cam_penalty, friction)
    for wall in ("FRONT", "BEHIND"):
        if wall in solids:
            yield from contact_lines(f"{wall}_SIDE", wall, WALL_PENALTY, friction)


def contact_lines(surface, block, penalty, friction):
    yield f"*SURFACE INTERACTION, NAME=ON_{block}"
    yield from ("*SURFACE BEHAVIOR, PRESSURE-OVERCLOSURE=LINEAR", row(penalty))
    if friction:
        yield from ("*FRICTION", row(friction, STICK))
    yield f"*CONTACT PAIR, INTERACTION=ON_{block}, TYPE=SURFACE TO SURFACE"
    yield f"{surface}, {block}_FACE"


def control_lines(residual):
    yield from ("*CONTROLS, PARAMETERS=TIME INCREMENTATION", "20, 30, 30, 100")
    # By default the count of touching points must settle too, and one point can flicker for ever.
    yield from ("*CONTROLS, PARAMETERS=CONTACT", "0.25, 0.1, 100, 60")
    # The default tolerance follows the mean nodal force, which is all but zero in a slender needle.
    yield from ("*CONTROLS, PARAMETERS=FIELD", f"{residual}, 0.02, 1, 1, {residual}")
    yield from ("*NODE PRINT, NSET=CAM_HELD, TOTALS=ONLY", "RF")


def static_lines(solids, friction, cam_penalty, acceleration, travels):
    """The cam drives the needle against its inertia at this `acceleration` along x (mm/s²).

    The load rises while the cam makes the first of its `travels` along z. Under the steady load of
    the later ones, every contact comes to slide as it does in a running machine.
    """
    yield from model_lines(solids, friction, cam_penalty)
    for index, travel in enumerate(travels):
        count = 1 if index else math.ceil(travel / LONGEST_TRAVEL)
        yield from ("*STEP, NLGEOM", "*STATIC", f"{1 / count:g}, 1")
        yield from control_lines(STATIC_RESIDUAL)
        yield from ("*BOUNDARY", row("CAM_HELD", 3, 3, travel))
        yield from ("*DLOAD", row("NEEDLE", "GRAV", -acceleration, 1, 0, 0))
        yield from ("*NODE FILE, NSET=NEEDLE", "U", "*END STEP")


def strike_lines(solids, friction, velocity, steps, watched=(0,)):
    """The cam strikes at a `velocity` (mm/s). `steps` holds pairs of a time step and a count.

    Stress is written at the needle's `watched` nodes.
    """
    # CalculiX refuses a step that loses 0.8% of the model's energy, and so stalls at first touch.
    # A loose block of some 60 kg, which touches nothing and moves with the cam, dwarfs that loss.
    ballast = grid([0, 200], [100, 300], [0, 200])
    solids = solids | {"BALLAST": Solid(ballast, CAM_STEEL, np.ones(20, bool), {})}
    yield from model_lines(solids, friction, CAM_PENALTY)
    yield from set_lines("NSET", "WATCHED", np.array(watched))
    axis = int(np.abs(velocity).argmax())
    yield "*INITIAL CONDITIONS, TYPE=VELOCITY"
    yield from (row(name, axis + 1, velocity[axis]) for name in ("CAM", "BALLAST"))
    yield from ("*AMPLITUDE, NAME=TRAVEL, TIME=TOTAL TIME", row(0, 0, 1, velocity[axis]))
    for step, count in steps:
        yield from (f"*STEP, NLGEOM, INC={count + 1}", "*DYNAMIC, DIRECT, ALPHA=-0.3")
        yield row(step, step * count)
        yield from control_lines(STRIKE_RESIDUAL)
        yield "*BOUNDARY, AMPLITUDE=TRAVEL"
        yield from (row(f"{name}_HELD", axis + 1, axis + 1, 1) for name in ("CAM", "BALLAST"))
        yield from ("*EL FILE, NSET=WATCHED", "S", "*END STEP")
