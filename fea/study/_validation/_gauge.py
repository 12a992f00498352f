"""Test 1: a strain gauge on the beam that carries the stitch cam (the Kyiv monograph, 3.5).

The beam is not published, so the test has no default, and the answer is a curve over beams.
"""

from collections.abc import Iterable

from fea.knitting import Case, Result, natural_modes
from fea.machines import KO2
from fea.study._validation._finding import Finding, Reading
from geometry.cams import SpringMount
from geometry.needles import SlottedHeel, Standard

# The MS-9 has the KO-2's diameter. It ran with no yarn.
_MS_9 = KO2.replace(speed=0.9, yarn_load=0, knock_over_pull=0)
# Square, since nobody knows which way the beam bent. From 0.5 kHz to the stiffest that fits, 8 kHz.
BEAMS = tuple(
    SpringMount(arm_length=length, arm_thickness=9, arm_width=9) for length in (110, 72, 46, 29, 18)
)


def gauge_cases(beam: SpringMount) -> dict[str, Case]:
    needles = {"standard": Standard(), "slotted": SlottedHeel()}
    return {name: Case(needle=each, cam=beam, machine=_MS_9) for name, each in needles.items()}


def first_frequency(beam: SpringMount) -> float:
    """Hz, with the cam on the beam."""
    return float(natural_modes(beam, 1, accuracy="draft").frequencies[0])


def gauge_finding(beams: Iterable[tuple[float, Result, Result]]) -> Finding:
    """From each beam's frequency (Hz), and the standard and the slotted needle's service on it."""
    curve = tuple((hertz, *_signal(one).over(_signal(other))) for hertz, one, other in beams)
    ratios = [ratio for _, ratio, _ in curve]
    return Finding(
        name="1 Gauge on the stitch cam, standard over slotted",
        measured=2.09,
        margin=0.11,
        low=min(ratios, default=None),
        high=max(ratios, default=None),
        curve=curve,
    )


def _signal(result: Result) -> Reading:
    """The beam is elastic, so its strain goes with its stress."""
    assert result.service
    peak = result.service.cam_stresses["stitch"]["mount"]
    return Reading(peak.stress, 1 + (peak.error or 0))
