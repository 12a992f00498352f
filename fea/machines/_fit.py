"""Whether a needle and a track fit their machine."""

import math

from fea.machines._machine import KO2, Machine, feed_length
from geometry import InputError, NeedlePart, warn_user


def require_fit(needle: NeedlePart, machine: Machine, *, service: bool) -> None:
    """Refuse a needle too thick for the gauge and, for `service`, a track too long for a feed.

    A needle whose thickness is known only from its mesh is not checked.
    """
    if service:
        feed_length(machine)
    thickness = getattr(needle, "thickness", None)
    if thickness is None or (room := _room_for_a_wall(machine, thickness)) > 0:
        return
    crowded = (
        f"a needle {thickness:g} mm thick with {machine.clearance:g} mm of clearance leaves no "
        f"wall between the tricks: at gauge E{machine.gauge:.0f} they are "
        f"{room + thickness + machine.clearance:.3g} mm apart. "
        "Give a thinner blank or a coarser gauge"
    )
    # Whoever leaves the preset's number of needles alone has said nothing about the gauge.
    if machine.needles != KO2.needles or machine.walls == "elastic":
        raise InputError(crowded)
    warn_user(crowded)


def wall_between(machine: Machine, thickness: float) -> float:
    """An elastic wall's thickness beside a needle of a `thickness`, mm: at most what is left."""
    return min(machine.wall_thickness, _room_for_a_wall(machine, thickness))


def _room_for_a_wall(machine: Machine, thickness: float) -> float:
    return math.pi * machine.diameter / machine.needles - thickness - machine.clearance
