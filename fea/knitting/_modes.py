"""Natural frequencies and mode shapes of a design."""

from copy import deepcopy

from fea.knitting._setup import meshed
from fea.mesh import Accuracy, size_factor
from fea.solve import ModalResult, Model, Support
from geometry import CamLayout, Part


def natural_modes(design: Part, count: int = 16, *, accuracy: Accuracy = "normal") -> ModalResult:
    """The lowest modes of a cam on its seat, or of a free needle, whose first six are rigid.

    `design` is the needle or the cam, `count` the number of modes, and `accuracy` "draft", "normal"
    or "fine". Frequencies are in Hz.
    """
    part = meshed(design, size_factor(accuracy))
    supports = [Support(part.layout.fixed)] if isinstance(part.layout, CamLayout) else []
    return Model(deepcopy(part.mesh), part.materials, supports).modes(count)
