"""The compiled loops of assembly.

A matrix has a block for each pair of nodes in the graph `indptr`, `indices`, and its `data` is
laid out as SciPy's CSR: all of a node's first row, then all of its second.
"""

from fea._arrays import Floats, Integers
from fea.solve._compiled import compiled


@compiled
def map_gradients(
    points: Floats, cells: Integers, slopes: Floats, gradients: Floats, determinants: Floats
) -> None:
    """Fill `gradients` (cells, nodes, points, 3) from `slopes` (points, 3, nodes)."""
    for cell in range(len(cells)):
        for q in range(len(slopes)):
            ax = ay = az = bx = by = bz = cx = cy = cz = 0.0
            for node in range(cells.shape[1]):
                place = cells[cell, node]
                x, y, z = points[place, 0], points[place, 1], points[place, 2]
                u, v, w = slopes[q, 0, node], slopes[q, 1, node], slopes[q, 2, node]
                ax, ay, az = ax + u * x, ay + u * y, az + u * z
                bx, by, bz = bx + v * x, by + v * y, bz + v * z
                cx, cy, cz = cx + w * x, cy + w * y, cz + w * z
            # The inverse of the Jacobian with rows a, b, c has the columns b×c, c×a, a×b.
            ux, uy, uz = by * cz - bz * cy, bz * cx - bx * cz, bx * cy - by * cx
            vx, vy, vz = cy * az - cz * ay, cz * ax - cx * az, cx * ay - cy * ax
            wx, wy, wz = ay * bz - az * by, az * bx - ax * bz, ax * by - ay * bx
            determinants[cell, q] = ax * ux + ay * uy + az * uz
            scale = 1 / determinants[cell, q]
            for node in range(cells.shape[1]):
                u, v, w = slopes[q, 0, node], slopes[q, 1, node], slopes[q, 2, node]
                gradients[cell, node, q, 0] = scale * (u * ux + v * vx + w * wx)
                gradients[cell, node, q, 1] = scale * (u * uy + v * vy + w * wy)
                gradients[cell, node, q, 2] = scale * (u * uz + v * vz + w * wz)


@compiled
def add_stiffness(
    indptr: Integers,
    indices: Integers,
    data: Floats,
    slots: Integers,
    cells: Integers,
    gradients: Floats,
    volumes: Floats,
    lame: float,
    shear: float,
) -> None:
    """K_ab = ∫ λ·∇N_a⊗∇N_b + G·∇N_b⊗∇N_a + G·(∇N_a·∇N_b)·I. `slots` is scratch, one a node."""
    for cell in range(len(cells)):
        for a in range(cells.shape[1]):
            first, last = indptr[cells[cell, a]], indptr[cells[cell, a] + 1]
            for slot in range(last - first):
                slots[indices[first + slot]] = slot
            for b in range(cells.shape[1]):
                xx = xy = xz = yx = yy = yz = zx = zy = zz = 0.0
                for q in range(volumes.shape[1]):
                    x = volumes[cell, q] * gradients[cell, a, q, 0]
                    y = volumes[cell, q] * gradients[cell, a, q, 1]
                    z = volumes[cell, q] * gradients[cell, a, q, 2]
                    u, v = gradients[cell, b, q, 0], gradients[cell, b, q, 1]
                    w = gradients[cell, b, q, 2]
                    xx, xy, xz = xx + x * u, xy + x * v, xz + x * w
                    yx, yy, yz = yx + y * u, yy + y * v, yz + y * w
                    zx, zy, zz = zx + z * u, zy + z * v, zz + z * w
                trace = xx + yy + zz
                top = 9 * first + 3 * slots[cells[cell, b]]
                middle, bottom = top + 3 * (last - first), top + 6 * (last - first)
                data[top] += lame * xx + shear * (xx + trace)
                data[top + 1] += lame * xy + shear * yx
                data[top + 2] += lame * xz + shear * zx
                data[middle] += lame * yx + shear * xy
                data[middle + 1] += lame * yy + shear * (yy + trace)
                data[middle + 2] += lame * yz + shear * zy
                data[bottom] += lame * zx + shear * xz
                data[bottom + 1] += lame * zy + shear * yz
                data[bottom + 2] += lame * zz + shear * (zz + trace)


@compiled
def add_rows(
    indptr: Integers,
    indices: Integers,
    data: Floats,
    slots: Integers,
    cells: Integers,
    local: Floats,
) -> None:
    """Add `local` (cells, first few nodes, nodes, width) to a matrix with one row a node."""
    width = local.shape[3]
    for cell in range(len(cells)):
        for a in range(local.shape[1]):
            for slot in range(indptr[cells[cell, a]], indptr[cells[cell, a] + 1]):
                slots[indices[slot]] = slot
            for b in range(cells.shape[1]):
                for column in range(width):
                    data[width * slots[cells[cell, b]] + column] += local[cell, a, b, column]


@compiled
def spread_indices(
    indptr: Integers, indices: Integers, height: int, width: int, columns: Integers
) -> None:
    """Fill the `columns` of a matrix with blocks of this height and width."""
    entry = 0
    for node in range(len(indptr) - 1):
        for _ in range(height):
            for slot in range(indptr[node], indptr[node + 1]):
                for column in range(width):
                    columns[entry] = width * indices[slot] + column
                    entry += 1
