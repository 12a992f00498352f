"""Points that lie closer together at one end."""

import math

import numpy as np

from fea._base import Floats


def graded(start: float, end: float, first: float, growth: float) -> Floats:
    """Rising lines from start to end. The first step is at most `first`, and each next grows."""
    count = math.ceil(math.log1p((end - start) / first * (growth - 1)) / math.log(growth))
    reach = growth ** np.arange(count + 1) - 1
    return np.asarray(start + (end - start) * reach / reach[-1])
