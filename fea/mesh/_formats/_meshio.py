"""meshio's readers, kept from exiting, printing or raising whatever they like."""

import io
from contextlib import redirect_stderr
from typing import Any

import numpy as np

from fea.mesh._formats._raw import RawMesh
from geometry import advise, plain_file


def read_through_meshio(raw: RawMesh, module: str, data: bytes) -> Any:
    """Return meshio's mesh, after adding its nodes to `raw`."""
    import meshio

    with plain_file(raw.path.suffix, data) as copy, redirect_stderr(io.StringIO()) as printed:
        try:
            source = getattr(meshio, module).read(str(copy))
        except Exception as error:  # A damaged file fails wherever the parser happens to be.
            raise raw.error(
                f"the file is damaged ({str(error) or type(error).__name__})"
            ) from error
    if remarks := " ".join(printed.getvalue().split()):
        advise(raw.path, remarks)
    points = np.pad(source.points, ((0, 0), (0, 3 - source.points.shape[1])))
    raw.add_nodes(np.arange(len(points)), points)
    return source
