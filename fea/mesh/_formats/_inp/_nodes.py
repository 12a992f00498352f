"""Where an .inp file's nodes lie: their own system, *SYSTEM, and their instance's place."""

import numpy as np

from fea._base import Floats
from fea.mesh._formats._inp._cards import Card
from fea.mesh._formats._raw import Unreadable, real


def node_points(card: Card) -> Floats:
    """Coordinates that are left off are zero. A normal may follow them."""
    for row in card.rows:
        # More entries and no decimal point: most likely the decimal sign is a comma.
        if len(row) > 7 or (len(row) > 4 and "." not in "".join(row)):
            raise Unreadable(f"{', '.join(row)[:80]!r} is not a node's number and its x, y, z")
    points = np.array([_reals(row[1:], 3) for row in card.rows]).reshape(-1, 3)
    system = card.options.get("SYSTEM", "R").upper()
    if system == "C":
        radius, angle, height = points[:, 0], np.radians(points[:, 1]), points[:, 2]
        return np.column_stack([radius * np.cos(angle), radius * np.sin(angle), height])
    if system != "R":
        raise Unreadable(f"SYSTEM={system} is not read; list the nodes in x, y, z")
    return points


def system_of(card: Card) -> Floats:
    """*SYSTEM as a 4 × 4 matrix. It gives an origin, a point on x, and one in the x-y plane."""
    matrix = np.eye(4)
    if not card.rows:
        return matrix
    origin, on_x = np.reshape(_reals(card.rows[0], 6), (2, 3))
    matrix[:3, 3] = origin
    if any(card.rows[0][3:]):
        z = np.array([0.0, 0.0, 1.0])
        if len(card.rows) > 1:
            z = _direction(np.cross(on_x - origin, _reals(card.rows[1], 3) - origin))
        y = _direction(np.cross(z, on_x - origin))
        matrix[:3, :3] = np.column_stack([np.cross(y, z), y, z])
    return matrix


def placing_of(card: Card) -> Floats:
    """*INSTANCE as a 4 × 4 matrix: a shift, then two points on an axis and a turn in degrees."""
    matrix = np.eye(4)
    for index, row in enumerate(card.rows):
        values, move = _reals(row, 7), np.eye(4)
        if not index and len(row) <= 3:
            move[:3, 3] = values[:3]
        elif angle := np.radians(values[6]):
            cross = np.cross(np.eye(3), _direction(values[3:6] - values[:3]))
            move[:3, :3] += np.sin(angle) * cross + (1 - np.cos(angle)) * cross @ cross
            move[:3, 3] = values[:3] - move[:3, :3] @ values[:3]
        elif not index and len(row) < 7:
            raise Unreadable("its first line must be a shift: x, y, z")
        matrix = move @ matrix
    return matrix


def _reals(entries: list[str], count: int) -> Floats:
    return np.array([real(entry) for entry in [*entries, *[""] * count][:count]])


def _direction(vector: Floats) -> Floats:
    if not (length := np.linalg.norm(vector)) > 0:
        raise Unreadable("its points give no direction")
    return np.asarray(vector / length)
