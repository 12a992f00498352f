"""Where the yarn and the latch act on the needle."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from fea._base import Sparse
from fea.machines import Latch
from fea.mesh import Mesh
from fea.solve import Contacts, Patches, along
from geometry import Box, Place

_SPOON = 0.3  # mm of the needle's length on which the latch lands
_PIVOT_SHARE = 0.5  # of the impulse at the tip of a uniform, hinged bar


def yarn_contact(mesh: Mesh, hook: Place, *, running: bool) -> Contacts:
    """A contact that never shuts, to carry the yarn's drag on the stem behind the hook.

    On a `running` needle it opposes the stem's swing up and down too. Nothing else stops that
    swing, so the latch's strikes would add up to a resonance with the feeds.
    """
    start = mesh.points[mesh.nodes(hook), 0].min()
    stem, _ = Patches.of_place(mesh, Box(x=(start - 4, start + 1e-3))).means()
    axial, upwards = along(stem, [1, 0, 0]), along(stem, [0, 1, 0]) if running else None
    contact = Contacts.of(0 * axial, axial, upwards, gap=1, compliance=1)
    return replace(contact, rubs=np.array([False]))


def hook_contacts(mesh: Mesh, hook: Place, latch: Latch) -> Contacts:
    """Three open contacts: the yarn in the throat, and the latch on the stem and on the hook."""
    points = mesh.points[mesh.nodes(hook)]
    end, top = points[:, 0].max(), points[:, 1].max()
    tip = max(points[points[:, 1] > 0.8 * top, 0].min(), end - 2 * top) + _SPOON / 2
    bend = Patches.of_place(mesh, Box(x=(end - 0.6 * top, end)))
    throat = bend.facing(np.array([-1.0, 0, 0]), least_cosine=0.7)
    on_hook, pivot, on_stem = (_upper_side(mesh, tip - each * latch.length) for each in range(3))
    strikes = sparse.vstack([each + _PIVOT_SHARE * pivot for each in (on_stem, on_hook)])
    rows = (
        along((throat if len(throat) else bend).means()[0], [1, 0, 0]),
        along(strikes, [0, -1, 0]),
    )
    return Contacts.of(sparse.vstack(rows, format="csr"), gap=1, compliance=0)


def _upper_side(mesh: Mesh, x: float) -> Sparse:
    surface = Patches.of_place(mesh, Box(x=(x - _SPOON / 2, x + _SPOON / 2)))
    heights = surface.positions[..., 1]
    return surface.clip(heights - heights.max() + _SPOON / 2).means()[0]
