"""Where metal meets metal outside the trick: heel on cam, and a part on its own stop."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from fea._base import Floats, Sparse
from fea.machines import Machine
from fea.mesh import Mesh
from fea.solve import Contacts, Patches, along
from geometry import Box, InputError, Place, Point, Stop

# The true contact line is some 0.02 mm wide. The mesh takes the force over these wider strips,
# and the contact law adds the crushing in between.
_EDGE_DEPTH = 0.05  # mm behind the point where the cam first touches
_CAM_PATCH = 0.5  # mm along the cam's face

_SLICES = 12
_LEAST_LEAN = 0.05  # slope below which an edge is upright
_LEAST_LENGTH = 0.1  # mm
_STOP_PADS = 8


@dataclass(frozen=True, eq=False)
class Edge:
    """The line along which a cam bears on the heel, and its contact.

    The cam pushes along `normal`, and the heel slides over it along `tangent`. `mean` averages a
    nodal field over the line, whose `centre` and `length` are in mm.
    """

    normal: Floats
    tangent: Floats
    lean: float
    mean: Sparse
    centre: Floats
    length: float

    @property
    def contact(self) -> Contacts:
        """The needle's side of the contact; it stands open until the pair closes it."""
        up = np.array([0, 1, 0])
        directions = self.normal - self.lean * up, self.tangent, up
        return Contacts.of(*(along(self.mean, each) for each in directions), gap=1, compliance=0)


def find_edge(mesh: Mesh, heel: Place, machine: Machine, height: float, walls: Floats) -> Edge:
    """Find where a flat cam first touches the heel, along a line centred at `height` (mm)."""
    angle = np.radians(machine.cam_angle)
    sense = np.array(
        [-1 if machine.stroke == "stitch" else 1, 0, 1 if machine.travel == "forward" else -1]
    )
    normal = sense * np.array([np.cos(angle), 0, np.sin(angle)])
    tangent = sense * np.array([np.sin(angle), 0, -np.cos(angle)])

    surface = Patches.of_place(mesh, heel, halvings=0)
    x, y = surface.positions[..., 0], surface.positions[..., 1]
    if not len(surface):
        raise InputError(f"no part of the needle's surface lies in the heel {heel!r}")
    beneath = walls[(walls[:, 0] < x.max()) & (walls[:, 1] > x.min()), 2]
    lowest = max(y.min(), beneath.min()) if len(beneath) else y.min()
    half = min(machine.contact_length / 2, y.max() - height, height - lowest)
    if 2 * half < _LEAST_LENGTH:
        raise InputError(
            f"the cam bears at y = {height:g} mm, but the heel stands free from {lowest:g} to "
            f"{y.max():g} mm: change the machine's force_arm or trick_depth, or the heel"
        )

    surface = Patches.of_place(mesh, heel, halvings=2)
    lines = height + np.linspace(-half, half, _SLICES + 1)
    slices = surface.slices(1, lines)
    middle = _SLICES // 2
    first_touch = _least(slices, slices.positions @ normal)
    lean = float((first_touch[middle] - first_touch[middle - 1]) / (lines[1] - lines[0]))
    lean = lean if abs(lean) > _LEAST_LEAN else 0.0
    depth = slices.positions @ normal - lean * slices.positions[..., 1]
    first_touch = _least(slices, depth)
    # The line ends where the edge curves away, as at a wire's loop, and stays centred.
    straight = np.abs(first_touch - first_touch[middle]) < _EDGE_DEPTH
    pairs = int(np.cumprod(straight[middle:] & straight[middle - 1 :: -1]).sum())
    if not pairs:
        raise InputError(
            f"the heel {heel!r} has no edge for the cam to bear on at y = {height:g} mm"
        )
    strip = slices.clip(first_touch[slices.labels, None] + _EDGE_DEPTH - depth)
    means, _ = strip.select(np.abs(strip.labels + 0.5 - middle) < pairs).means()
    mean = sparse.csr_array(np.full((1, 2 * pairs), 0.5 / pairs)) @ means
    return Edge(normal, tangent, lean, mean, (mean @ mesh.points)[0], 2 * half * pairs / middle)


def _least(slices: Patches, values: Floats) -> Floats:
    least = np.full(_SLICES, np.inf)
    np.minimum.at(least, slices.labels, values.min(axis=1))
    return least


def face_patch(mesh: Mesh, strike: Point, length: float) -> Sparse:
    """A row that averages a nodal field where a heel's edge of this length lands on a cam."""
    half = np.array([_CAM_PATCH / 2, length / 2, _EDGE_DEPTH])
    box = Box(*zip(strike - half, strike + half, strict=True))
    patch = Patches.of_place(mesh, box).facing(np.array([0, 0, 1.0]), least_cosine=0.9)
    if not len(patch):
        raise InputError(f"the cam has no face that looks along +z at the strike point {strike}")
    return patch.means()[0]


def stop_contacts(mesh: Mesh, stop: Stop, stiffness: float) -> Contacts:
    """Frictionless pads across a gap, on a bed of this `stiffness` (N/mm³)."""
    axis = "xyz".index(stop.axis)
    direction = np.eye(3)[axis]
    faces = [
        Patches.of_place(mesh, place, halvings=2).facing(sense * direction, least_cosine=0.9)
        for place, sense in ((stop.lower, 1), (stop.upper, -1))
    ]
    if not all(map(len, faces)):
        raise InputError(f"the stop has no pair of faces that look at each other along {stop.axis}")
    low = np.max([face.positions.min(axis=(0, 1)) for face in faces], axis=0)
    high = np.min([face.positions.max(axis=(0, 1)) for face in faces], axis=0)
    low[axis], high[axis] = -np.inf, np.inf
    if (low >= high).any():
        raise InputError(f"the stop's two faces do not overlap when seen along {stop.axis}")
    longest = int(np.argmax(np.where(np.arange(3) == axis, 0, high - low)))
    lines = np.linspace(low[longest], high[longest], _STOP_PADS + 1)
    pads = [face.within(Box(*zip(low, high, strict=True))).slices(longest, lines) for face in faces]
    both = np.intersect1d(pads[0].labels, pads[1].labels)
    (lower, areas), (upper, _) = (pad.select(np.isin(pad.labels, both)).means() for pad in pads)
    gap = (upper - lower) @ mesh.points[:, axis]
    return Contacts.of(
        along(upper - lower, direction), gap=np.maximum(gap, 0), compliance=1 / (stiffness * areas)
    )


def yarn_contact(mesh: Mesh, hook: Place) -> Contacts:
    """A contact that never shuts, to carry the yarn's drag on the stem behind the hook."""
    start = mesh.points[mesh.nodes(hook), 0].min()
    stem = Patches.of_place(mesh, Box(x=(start - 4, start + 1e-3)))
    axial = along(stem.means()[0], [1, 0, 0])
    contact = Contacts.of(0 * axial, axial, gap=1, compliance=1)
    return replace(contact, rubs=np.array([False]))
