"""The scripts behind the tables of shapes, on their cheapest cases."""

import runpy
from pathlib import Path

import fea
from geometry import needles

STUDIES = Path(__file__).parents[2] / "studies"


def test_slit_stems_strip_is_a_little_softer_than_a_built_in_beam():
    stiffness = runpy.run_path(str(STUDIES / "more_shapes.py"))["strip_stiffness"]
    by_fe, built_in = stiffness(needles.SlitStem(), "draft")
    # Its ends turn with the stem, as if it were longer by up to a stem's height at each end.
    assert built_in * (12 / (12 + 2 * 1.6)) ** 3 < by_fe < built_in


def test_play_at_a_joint_sharpens_the_wave_that_reaches_the_hook():
    bonded, loose = (
        fea.analyse(design(), accuracy="draft", fields=False, estimate_error=False).impact
        for design in (needles.Standard, needles.TwoPiece)
    )
    assert loose.stresses["hook"].stress > 1.5 * bonded.stresses["hook"].stress
    assert loose.energy.imbalance < 0.01
