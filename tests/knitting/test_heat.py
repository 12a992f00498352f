import math

import numpy as np
import pytest
from scipy.special import erf

from fea.formulas import ImpactHeating
from fea.knitting._heat import analyse_heating
from geometry import InputError


def test_wide_patch_is_a_half_space():
    wide = ImpactHeating(contact_width=1)
    result = analyse_heating(wide, sliding=False, accuracy="draft")
    assert result.peak_rise.fe == pytest.approx(wide.peak_rise, rel=0.005)
    expected = wide.surface_rise(result.time)
    assert result.surface_rise == pytest.approx(expected, abs=0.01 * wide.peak_rise)


@pytest.mark.parametrize(("speed", "sliding"), [(0.71, False), (0.71, True), (4, True)])
def test_narrow_strip_agrees_with_the_sum_of_line_sources(speed, sliding):
    blow = ImpactHeating(speed=speed)
    half, travel = blow.contact_width / 2, sliding * speed * 1000 * blow.duration
    x = np.linspace(-half, half, 41)[:, None, None]
    now = np.linspace(0.3, 0.9, 25)[:, None]
    # The root of the time since a source was released takes the singularity out of the integral.
    root = (np.arange(400) + 0.5) / 400 * np.sqrt(now)
    then, spread = now - root**2, 2 * root * math.sqrt(blow.diffusivity * blow.duration)
    offset = x + travel * (now - now**2 / 2 - then + then**2 / 2)
    seen = erf((offset + half) / spread) - erf((offset - half) / spread)
    integral = (then * (1 - then) * seen * np.sqrt(now)).mean(axis=-1)
    peak = integral.max() * blow.flux * math.sqrt(blow.duration / (math.pi * 40 * 470 * 7_812))

    result = analyse_heating(blow, sliding=sliding, accuracy="draft")

    assert result.peak_rise.fe == pytest.approx(peak, rel=0.01)
    assert result.peak_rise.fe < result.peak_rise.formula / 2


def test_only_a_heating_is_taken():
    with pytest.raises(InputError, match="ImpactHeating"):
        analyse_heating(85.7)
