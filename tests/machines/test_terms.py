"""Python takes the terms that a study file takes."""

import dataclasses
import math
import pickle
import random
from dataclasses import dataclass

import pytest

from fea.machines import KO2, Machine, Track
from geometry import AdviceWarning, Box, InputError, needles, parameter
from geometry.needles import Blank

pytestmark = pytest.mark.filterwarnings("error::geometry.AdviceWarning")


@pytest.mark.parametrize("make", [Machine, KO2.replace])
@pytest.mark.parametrize("gauge", [28, "E28", "28 G", "28 npi"])
def test_a_machine_takes_inches_gauge_rpm_and_one_angle(make, gauge):
    machine = make(speed="30 rpm", diameter="30 in", gauge=gauge, cam_angle=48)
    assert machine.speed == pytest.approx(math.pi * 0.762 * 30 / 60)
    assert (machine.diameter, machine.needles) == (762, round(math.pi * 30 * 28))
    assert (machine.stitch_angle, machine.raising_angle, machine.cam_angle) == (48, 48, 48)
    assert (machine.rpm, machine.gauge) == pytest.approx((30, 28), rel=1e-4)
    assert make(rpm=30, diameter=762, needles=2639, cam_angle="48°") == machine


def test_a_term_is_not_stored_so_no_later_change_meets_it():
    machine = Machine(cam_angle=48, stitch_angle=50, gauge=24)
    assert (machine.raising_angle, machine.stitch_angle) == (48, 50)
    assert machine.replace(stroke="raising").cam_angle == 48
    assert dataclasses.replace(machine, needles=1000).needles == 1000
    assert pickle.loads(pickle.dumps(machine)) == machine
    assert (KO2.cam_angle, KO2.replace(friction=0.1).raising_angle) == (56, 54)


def test_a_makers_rounded_number_of_needles_stands_beside_the_gauge():
    assert Machine(diameter="30 in", gauge=28, needles=2640).needles == 2640


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: Machine(speed=1, rpm=30), "one of speed and rpm"),
        (lambda: Machine(gauge=28, needles=1224), "puts 1,558 needles"),
        (lambda: Machine(cam_angle=48, stitch_angle=50, raising_angle=50), "sets nothing"),
        (lambda: Machine(cam_angle=90), "cam_angle is 90 deg"),
        (lambda: Machine(gauge=0), "gauge is 0"),
        (lambda: Machine(speed="30 kg"), "Machine.speed: 'kg' cannot be converted"),
        (lambda: KO2.replace(guage=28), "did you mean 'gauge'"),
        (lambda: Blank(length=30, step_1_length=40), "add up to 40 mm"),
        (lambda: Blank(length=90, step_1_length=9, step_2_length=9, step_3_length=9), "27 mm"),
        (lambda: needles.Standard().replace(**{"butt.width": 3, "heel.width": 3}), "twice"),
    ],
)
def test_terms_that_disagree_are_refused(make, cause):
    with pytest.raises(InputError, match=cause):
        make()


def test_a_blanks_length_scales_the_steps_that_are_not_given():
    assert Blank(length=2 * 85.4).step_lengths == pytest.approx((56, 70, 44.8))
    assert Blank(length=28 + 2 * 57.4, step_1_length=28).step_lengths == (28, 70, 44.8)
    draw = random.Random(0)
    for _ in range(30):
        length, steps = draw.uniform(100, 150), draw.sample([1, 2, 3], draw.randrange(3))
        given = {f"step_{step}_length": draw.uniform(25, 35) for step in steps}
        blank = Blank(length=length, **given)
        assert blank.step_ends[-1] == pytest.approx(length)
        assert {name: getattr(blank, name) for name in given} == given
        doubled = blank.replace(length=1.2 * length).step_lengths
        assert doubled == pytest.approx([1.2 * each for each in blank.step_lengths])


def test_every_parameter_takes_a_unit_and_butt_for_heel():
    given = needles.SlottedHeel(slot_depth="0.07 in", butt=needles.heels.Plain(width="3100 um"))
    assert (given.slot_depth, given.heel.width) == (1.778, 3.1)
    changed = given.replace(**{"butt.width": "0.125 in", "blank.length": "3.5 in"})
    assert (changed.heel.width, changed.blank.length) == (3.175, 88.9)
    assert Track(clearance="0.01 in").clearance == 0.254
    assert Box(x=("0.5 in", math.inf)) == Box(x=(12.7, math.inf))


@dataclass(frozen=True, kw_only=True)
class Mine(needles.Standard):
    butt: float = parameter(1.0, "mm", advised=(0, 2))


def test_a_class_keeps_a_butt_of_its_own():
    assert Mine(butt=1.5).replace(butt="2 mm").butt == 2


@pytest.mark.parametrize(
    "make",
    [
        lambda: Machine(speed=9),
        lambda: KO2.replace(speed=9),
        lambda: KO2.replace(diameter=762),
        lambda: KO2.replace(**{"track.clearance": 3}),
        lambda: dataclasses.replace(KO2, speed=9),
        lambda: needles.SlottedHeel().replace(slot_depth=1.2),
        lambda: Mine(butt=3),
    ],
)
def test_a_warning_points_at_the_users_line(make):
    with pytest.warns(AdviceWarning) as caught:
        make()
    assert {(each.filename, each.lineno) for each in caught} == {
        (__file__, make.__code__.co_firstlineno)
    }
