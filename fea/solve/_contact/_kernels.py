"""The compiled inner loops of a transient with contact."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fea._base import Floats
from fea.solve._runtime import compiled

_MOST_SWEEPS = 500
_TOLERANCE = 1e-6  # of the largest contact force


class ContactLaw(NamedTuple):
    """The contacts' constants, and `flexibility`: port displacement per port force in one step."""

    flexibility: Floats
    gap: Floats
    compliance: Floats
    friction: Floats
    drag: Floats
    two_sided: NDArray[np.bool_]


class Tracks(NamedTuple):
    """The obstacles of the driven contacts, a row each. `Obstacle` explains the fields."""

    velocity: Floats
    tilt: Floats
    heights: Floats
    spacing: float


@compiled(reorder=True)
def meet(tracks: Tracks, clock: Floats, rate: float, displacements: Floats, drive: Floats) -> None:
    """Fill `drive` for `settle` with each obstacle's tangent under the port's last position.

    `clock` is how far the obstacles have run, as a time at full speed, and their share of it now.
    """
    time, pace = clock[0], clock[1]
    for contact in range(len(drive)):
        tilt, heights = tracks.tilt[contact], tracks.heights[contact]
        rising, sliding = tracks.velocity[contact, 0], tracks.velocity[contact, 1]
        port = (
            np.cos(tilt) * displacements[2 * contact + 1]
            - np.sin(tilt) * displacements[2 * contact]
        )
        place = min(max((port - sliding * time) / tracks.spacing, 0.0), len(heights) - 1.0)
        before = min(int(place), len(heights) - 2)
        rise = heights[before + 1] - heights[before]
        height = heights[before] + rise * (place - before) + rising * time
        turn = -np.arctan(rise / tracks.spacing)
        drive[contact, 0] = np.cos(turn) * height + np.sin(turn) * port
        drive[contact, 1] = pace * (np.cos(turn) * sliding - np.sin(turn) * rising) / rate
        drive[contact, 2] = np.cos(tilt + turn)
        drive[contact, 3] = np.sin(tilt + turn)


@compiled(reorder=True)
def _add(target: Floats, rows: Floats, row: int, factor: float) -> None:
    for column in range(len(target)):
        target[column] += factor * rows[row, column]


@compiled(reorder=True)
def settle(
    law: ContactLaw, drive: Floats, anchor: Floats, displacements: Floats, forces: Floats
) -> bool:
    """Find one step's port forces by projected Gauss–Seidel, and say whether it converged.

    `displacements` enter as they would be with no contact, and `forces` as a guess; both leave
    solved. A port at its `anchor` has no speed. `drive` holds a row for each driven contact: its
    obstacle's advance, its slide within the step, and the cosine and sine of its turn.
    """
    flexibility = law.flexibility
    for port in range(len(forces)):
        if forces[port] != 0:
            _add(displacements, flexibility, port, forces[port])
    for _ in range(_MOST_SWEEPS):
        negligible = _TOLERANCE * np.abs(forces).max() + 1e-12
        settled = True
        for contact in range(len(law.gap)):
            p, q, r = 2 * contact, 2 * contact + 1, 2 * len(law.gap) + contact
            advance, slide, cos, sin = 0.0, 0.0, 1.0, 0.0
            if contact < len(drive):
                advance, slide = drive[contact, 0], drive[contact, 1]
                cos, sin = drive[contact, 2], drive[contact, 3]
            opening = law.gap[contact] - advance + cos * displacements[p] + sin * displacements[q]
            idle = forces[p] == forces[q] == forces[r] == law.drag[contact] == 0
            if idle and opening >= 0 and not law.two_sided[contact]:
                continue
            pp, pq, qq = flexibility[p, p], flexibility[p, q], flexibility[q, q]
            normal = cos * forces[p] + sin * forces[q]
            tangential = cos * forces[q] - sin * forces[p]
            along_normal = cos * cos * pp + 2 * cos * sin * pq + sin * sin * qq
            coupling = cos * sin * (qq - pp) + (cos * cos - sin * sin) * pq

            opening += law.compliance[contact] * normal
            push = normal - opening / (along_normal + law.compliance[contact])
            if push < 0 and not law.two_sided[contact]:
                push = 0.0
            rub, rub_across = 0.0, 0.0
            limit = law.friction[contact] * push + law.drag[contact]
            if limit > 0:
                slip = cos * (displacements[q] - anchor[q]) - sin * (displacements[p] - anchor[p])
                slip += coupling * (push - normal) - slide
                slip_across = displacements[r] - anchor[r]
                # One stiffness for both directions leaves the friction parallel to the slip.
                softest = max(pp + qq - along_normal, flexibility[r, r])
                rub, rub_across = tangential - slip / softest, forces[r] - slip_across / softest
                share = limit / max(np.sqrt(rub * rub + rub_across * rub_across), limit)
                rub, rub_across = share * rub, share * rub_across

            released = push == 0 and limit == 0 and not idle
            change = abs(push - normal) + abs(rub - tangential) + abs(rub_across - forces[r])
            if released or change > negligible:
                settled = False
                turned = cos * push - sin * rub, sin * push + cos * rub
                for port, force in ((p, turned[0]), (q, turned[1]), (r, rub_across)):
                    if force != forces[port]:
                        _add(displacements, flexibility, port, force - forces[port])
                        forces[port] = force
        if settled:
            return True
    return False


@compiled(reorder=True)
def advance_reduced(
    law: ContactLaw,
    tracks: Tracks,
    clocks: Floats,
    rate: float,
    squares: Floats,
    inverse: Floats,
    ports: Floats,
    response: Floats,
    coordinates: Floats,
    speeds: Floats,
    displacements: Floats,
    forces: Floats,
    drives: Floats,
) -> int:
    """Fill the histories from their first two rows by BDF2; return how many steps did not settle.

    The modes have unit mass and stiffnesses `squares`. `inverse` is (rate²·M + rate·C + K)⁻¹,
    `ports` is modes × ports, and `response` is the modes' answer to each port's force.
    """
    size = coordinates.shape[1]
    unsettled = 0
    for row in range(2, len(coordinates)):
        resting = (4 * coordinates[row - 1] - coordinates[row - 2]) / 3
        load = rate * (4 * speeds[row - 1] - speeds[row - 2]) / 3 - squares * resting
        now, at_ports, force = coordinates[row], displacements[row], forces[row]
        now[:] = resting
        for index in range(size):
            _add(now, inverse, index, load[index])
        at_ports[:] = 0
        for index in range(size):
            _add(at_ports, ports, index, now[index])
        force[:] = np.where(forces[row - 1] == 0, 0, 2 * forces[row - 1] - forces[row - 2])
        anchor = (4 * displacements[row - 1] - displacements[row - 2]) / 3
        meet(tracks, clocks[row - 2], rate, displacements[row - 1], drives[row])
        unsettled += not settle(law, drives[row], anchor, at_ports, force)
        for port in range(len(force)):
            if force[port] != 0:
                _add(now, response, port, force[port])
        speeds[row] = rate * (now - resting)
    return unsettled
