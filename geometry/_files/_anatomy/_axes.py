"""The axes that a part's flat faces give it. Triangles are (count, 3, 3), in mm."""

import math
from typing import Any

import numpy as np

from geometry._files._anatomy._side_view import side_view

_PARALLEL = 1e-3  # rad
_CANDIDATES = 300
_END = 0.1  # of the length


def flat_axes(triangles: Any) -> Any:
    """Rows x, y, z. Most flat area looks along z, and most of the rest along y."""
    normals = np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])
    normals = normals[np.linalg.norm(normals, axis=1) > 0]
    z = _commonest(normals)
    across = normals[np.abs(normals @ z) < _PARALLEL * np.linalg.norm(normals, axis=1)]
    y = _commonest(across) if len(across) else np.eye(3)[np.argmin(np.abs(z))]
    x = np.cross(y, z) / np.linalg.norm(np.cross(y, z))
    return np.array([x, np.cross(z, x), z])


def needle_axes(triangles: Any) -> Any:
    """Rows x, y, z: from the tail to the hook, up from the back, and across the thickness."""
    axes = flat_axes(triangles)
    axes = axes[np.argsort(-np.ptp(triangles.reshape(-1, 3) @ axes.T, axis=0))]
    view = side_view(triangles @ axes.T)
    # The back is the side that is straight for longer; the other side has the heel.
    near = 0.1 * (view.top.max() - view.bottom.min())
    upright = (view.bottom < view.bottom.min() + near).sum() >= (
        view.top > view.top.max() - near
    ).sum()
    # The hook's end has less metal. A tail may be thin too, but it has no throat.
    tail, front = (
        (view.top - view.bottom - view.air)[end].sum() / (2 if view.air[end].any() else 1)
        for end in (view.share(0, _END), view.share(1 - _END, 1))
    )
    x, y = axes[0] * (1 if front <= tail else -1), axes[1] * (1 if upright else -1)
    return np.array([x, y, np.cross(x, y)])


def _commonest(normals: Any) -> Any:
    """The direction that most area looks along, in either sense. A normal's length is its area."""
    areas = np.linalg.norm(normals, axis=1)
    units = normals / areas[:, None]
    # The candidates are spread evenly over the area, so that no large face is passed over.
    picks = np.searchsorted(areas.cumsum(), np.arange(_CANDIDATES) * areas.sum() / _CANDIDATES)
    best = max(
        units[np.unique(picks)],
        key=lambda unit: areas[np.abs(units @ unit) > math.cos(_PARALLEL)].sum(),
    )
    cosines = units @ best
    mean = (np.sign(cosines) * (np.abs(cosines) > math.cos(_PARALLEL))) @ normals
    return mean / np.linalg.norm(mean) * np.sign(mean[np.argmax(np.abs(mean))])
