"""The needle's latch."""

from dataclasses import dataclass

from geometry import Checked, parameter


@dataclass(frozen=True, kw_only=True)
class Latch(Checked):
    """A rigid steel bar, hinged behind the hook. No dimension is published, so all are assumed."""

    length: float = parameter(3.0, "mm", "from the pivot to the tip", advised=(2, 6), assumed=True)
    thickness: float = parameter(0.2, "mm", "across the needle", advised=(0.1, 0.6), assumed=True)
    height: float = parameter(
        0.3, "mm", "in the plane of its swing", advised=(0.1, 1), assumed=True
    )
    loop_height: float = parameter(
        0.5, "mm", "how far above the pivot the old loop pushes it", advised=(0.2, 2), assumed=True
    )

    def _check(self) -> None:
        self._require("loop_height", 0, self.length / 2, "so that the loop bears on the latch")
