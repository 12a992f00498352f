"""Needles, feeds, track and trick must fit each other."""

import math

import pytest

from fea.knitting import Case
from fea.machines import KO2, Machine, wall_between
from geometry import AdviceWarning, InputError
from geometry.needles import Blank, Standard

pytestmark = pytest.mark.filterwarnings("error::geometry.AdviceWarning")


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"diameter": 30}, '94 mm of circumference.*1,224 needles.*write "30 in"'),
        ({"diameter": 30, "needles": 2640, "feeds": 96}, 'write "30 in"'),
        ({"diameter": 30, "gauge": 28, "feeds": 96}, 'too little for 96 feeds.*write "30 in"'),
        ({"diameter": 60, "gauge": 18}, 'write "60 in"'),
        ({"diameter": 0.762}, "1,224 needles"),
        ({"needles": 28}, "too little for 50 feeds"),
        ({"needles": 12_240}, "each of 12,240 needles 0.12 mm"),
        ({"feeds": 5000}, "too little for 5,000 feeds"),
    ],
)
def test_a_cylinder_that_cannot_hold_its_needles_or_feeds_is_refused(given, cause):
    with pytest.raises(InputError, match=cause):
        KO2.replace(**given)


def test_a_cylinder_that_is_small_on_purpose_is_accepted():
    assert Machine(diameter=30, needles=48, feeds=2).needles == 48


def test_a_diameter_alone_keeps_the_needles_while_they_have_room():
    assert KO2.replace(diameter=457.2).needles == 1224
    with pytest.warns(AdviceWarning, match="stays 1,224.*from E22 to E13"):
        assert KO2.replace(diameter=762).needles == 1224
    with pytest.warns(AdviceWarning) as caught:
        assert KO2.replace(diameter=95).needles == round(1224 * 95 / 450)
    needles, feeds = (str(warning.message) for warning in caught)
    assert "keeps the gauge at E22" in needles
    assert "feeds stays 50" in feeds


def test_a_needle_must_leave_a_wall_between_the_tricks():
    fine = KO2.replace(needles=2560)  # the tricks are 0.552 mm apart
    Case(needle=Standard(), machine=fine)
    with pytest.raises(InputError, match="leaves no wall"):
        Case(needle=Standard(), machine=fine.replace(clearance=0.06))
    thick = Standard(blank=Blank(thickness=1.2, step_1_height=7.6, step_1_length=56))
    with pytest.warns(AdviceWarning, match="leaves no wall"):
        Case(needle=thick)


def test_an_elastic_wall_is_no_thicker_than_the_gauge_leaves():
    assert wall_between(KO2, 0.5) == 0.6
    left = 25.4 / 28 - 0.41 - 0.05
    assert wall_between(KO2.replace(gauge=28), 0.41) == pytest.approx(left, abs=1e-3)


def test_the_track_must_fit_a_feed_for_service_alone():
    crowded = KO2.replace(feeds=100)
    Case(needle=Standard(), machine=crowded)
    needed = 11 / math.tan(math.radians(54)) + 2 + 11 / math.tan(math.radians(56))
    with pytest.raises(InputError, match=f"track is {needed:.1f} mm long.*has 14.1 mm"):
        Case(needle=Standard(), machine=crowded, analyses=["service"])
