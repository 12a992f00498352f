"""Contacts: places where a body can be pushed and rubbed."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from fea._arrays import Floats, Sparse


@dataclass(frozen=True, eq=False)
class Contacts:
    """Each contact has two ports, which are rows over a body's unknowns: normal, then tangent.

    The opening, gap + normal displacement + compliance·N, is never negative, and is zero while the
    force N pushes. A `two_sided` contact stays shut and can pull. The tangential force opposes
    slip, up to `drag`, plus μ·N if the contact `rubs`. mm, N and mm/N.
    """

    ports: Sparse
    gap: Floats
    compliance: Floats
    drag: Floats
    rubs: NDArray[np.bool_]
    two_sided: NDArray[np.bool_]

    @classmethod
    def of(
        cls,
        normal: Sparse,
        tangent: Sparse | None = None,
        *,
        compliance: ArrayLike,
        gap: ArrayLike = 0.0,
        two_sided: bool = False,
    ) -> Self:
        """Contacts from their rows. With no tangent they are frictionless."""
        count = normal.shape[0]
        tangents = sparse.csr_array(normal.shape) if tangent is None else tangent
        paired = np.arange(2 * count).reshape(2, count).T.ravel()
        ports = sparse.vstack([normal, tangents], format="csr")[paired]
        ports.eliminate_zeros()
        return cls(
            ports,
            np.full(count, gap, dtype=float),
            np.full(count, compliance, dtype=float),
            np.zeros(count),
            np.full(count, tangent is not None),
            np.full(count, two_sided),
        )

    @classmethod
    def join(cls, groups: Sequence[Self]) -> Self:
        """One body's groups of contacts, in order."""
        values = {
            field.name: np.concatenate([getattr(group, field.name) for group in groups])
            for field in fields(cls)[1:]
        }
        return cls(sparse.vstack([group.ports for group in groups], format="csr"), **values)

    def __len__(self) -> int:
        return len(self.gap)
