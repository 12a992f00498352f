"""Samples that fill several ranges evenly."""

from fea._base import Floats
from fea.study._cases._designs import require_count


def unit_hypercube(dimensions: int, samples: int, seed: int) -> Floats:
    """Latin hypercube samples between 0 and 1, shuffled so that the parameters hardly correlate."""
    from scipy.stats import qmc

    require_count(samples)
    improve = "random-cd" if 1 < samples <= 200 and dimensions > 1 else None
    shares: Floats = qmc.LatinHypercube(dimensions, rng=seed, optimization=improve).random(samples)
    return shares
