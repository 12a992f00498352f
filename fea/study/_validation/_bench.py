"""The bar-on-bar test of Los Alamos National Laboratory.

The figures were read from the first pulse of the trace published with HopPyBar
(github.com/lanl/HopPyBar, BSD-3-Clause). The striker's speed is not recorded.
"""

from collections.abc import Iterator
from dataclasses import replace

from fea._base import Floats
from fea.solve import BarOnBar, strike_bar
from fea.study._running import Task
from fea.study._validation._finding import Finding
from fea.study._validation._pulse import Pulse, pulse_of
from fea.study._validation._series import endless_bars
from geometry import Material

RIG = BarOnBar(
    material=Material(name="Ti-6Al-4V", youngs_modulus=109_297, poisson_ratio=0.3303, density=4416),
    diameter=9.47,
    striker_length=127,
    bar_length=762,
    gauge_position=381,
    gauge_length=6.35,
)
ELEMENT_LENGTH = 2.5  # mm
_MEASURED = Pulse(width=52.5, rise=4.8, first_peak=1.11, ripples=(3.8, 9.8, 15.3, 20.3))
_RIPPLE_MARGIN = 0.5  # µs
_MICROSECONDS = 1e6


def bench_task() -> Task:
    return Task("bar on bar", strike_bar, (RIG, ELEMENT_LENGTH))


def pulses(rig: BarOnBar, time: Floats, strain: Floats) -> tuple[Pulse, Pulse]:
    """That of a solved history, and that of the series, whose width is rod theory's."""
    width = 2 * rig.striker_length / rig.sound_speed
    lasting = time < rig.gauge_position / rig.sound_speed + width
    series = pulse_of(_MICROSECONDS * time, lasting * endless_bars(rig, time))
    return pulse_of(_MICROSECONDS * time, strain), replace(series, width=_MICROSECONDS * width)


def bench_findings(pulse: Pulse | None) -> list[Finding]:
    """A pulse's figures beside the measured ones. With no pulse, nothing is computed."""
    computed = dict(_figures(pulse)) if pulse else {}
    return [
        Finding(
            name=f"Bar on bar: {name}",
            measured=measured,
            margin=_RIPPLE_MARGIN * name.startswith("time of"),
            computed=computed.get(name),
        )
        for name, measured in _figures(_MEASURED)
    ]


def _figures(pulse: Pulse) -> Iterator[tuple[str, float]]:
    yield "width, µs", pulse.width
    yield "rise, µs", pulse.rise
    yield "overshoot, % of the plateau", round(100 * (pulse.first_peak - 1), 9)
    yield "ripple spacing, µs", pulse.spacing
    for number, time in enumerate(pulse.ripples, 1):
        yield f"time of ripple {number}, µs", time
