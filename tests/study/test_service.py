"""Studies in service, on the stand-in of conftest.py, whose lives are known in closed form."""

import csv
import dataclasses
import json
import re

import numpy as np
import pytest

import fea
from fea.knitting import Limits
from fea.machines import KO2
from geometry import InputError, needles

SERVICE = {"analyses": ["service"], "store": False}
K = (5 + 1900 / 80) / 2.4
DESIGNS = {
    "plain": needles.Standard(),
    "shallow": needles.SlottedHeel(slot_depth=1.55),
    "deep": needles.SlottedHeel(slot_depth=1.9),
}
RADIUS = "machine.track.entry_radius"


def only(depth, change):
    """Change the service of the slotted heel of this depth."""
    return lambda case, service: (
        change(service) if case.needle.dimensions.get("slot_depth") == depth else {}
    )


def in_the_hardest_blow(service, place, hardest):
    cycles = dataclasses.replace(service.cycles[place], hardest=hardest)
    return {"cycles": service.cycles | {place: cycles}}


def test_the_ratios_to_the_baseline_reach_every_output(model, tmp_path):
    fea.compare(DESIGNS, **SERVICE).save(tmp_path)
    study = fea.load(tmp_path)
    ratios = np.array([1, 2.55, 2.9])
    np.testing.assert_allclose(study.values("load_reduction_service"), ratios)
    np.testing.assert_allclose(study.values("life_ratio"), ratios**K)
    np.testing.assert_allclose(study.values("speed_gain"), ratios ** (K / (K + 1)))
    np.testing.assert_allclose(study.values("cam_life_ratio"), ratios)
    design = json.loads((tmp_path / "results.json").read_bytes())["designs"][2]
    assert design["unchecked"] == []
    assert design["service"] == {
        "peak_force": pytest.approx(100 / 2.9),
        "stress": pytest.approx({"heel_root": 200 / 2.9, "hook": 400 / 2.9}),
        "stress_error": {"heel_root": 0.02, "hook": 0.02},
        "weakest": "hook",
        "life": study.values("life")[2],
        "life_ratio": pytest.approx(2.9**K),
        "speed_gain": pytest.approx(2.9 ** (K / (K + 1))),
    }
    assert study.to_frame()["weakest"].tolist() == ["hook"] * 3


def test_at_the_gained_speed_a_design_lasts_as_long_as_the_baseline_did(model):
    study = fea.compare(DESIGNS, **SERVICE)
    faster = fea.compare(DESIGNS, KO2.replace(speed=study.values("speed_gain")[2]), **SERVICE)
    assert faster.values("life")[2] == pytest.approx(study.values("life")[0])


def test_the_first_screen_has_the_machine_one_recommendation_and_one_table(model):
    study = fea.compare(DESIGNS, **SERVICE)
    text, found = str(study), study.recommendation
    assert (found.design, found.good) == ("deep", True)
    assert "42.4 rpm (1 m/s)" in text.splitlines()[1]
    assert "same damage at 113 rpm (2.67 m/s)" in found.headline
    assert len(re.findall("^design ", text, re.MULTILINE)) == 1
    assert all(re.search(f"^{name} .* hook ", text, re.MULTILINE) for name in DESIGNS)
    assert not re.search(r"\d h\b|survival", text)
    for sentence in str(study["deep"].verdict).splitlines():
        assert sentence in text
    assert "Compliance" in study.details()


def test_a_design_that_fails_where_the_baseline_passes_is_passed_over(model):
    model.changes = only(1.9, lambda _: {"peak_deflection": 0.5})
    found = fea.compare(DESIGNS, **SERVICE).recommendation
    assert found.design == "shallow"
    assert "deep has the longest life, but plain does better in deflection" in str(found)
    assert "deep fails on deflection" in str(found)


def test_a_gain_inside_the_error_wins_nothing(model):
    model.error = 1.5
    found = fea.compare(DESIGNS, **SERVICE).recommendation
    assert (found.design, found.good) == (None, False)
    assert found.headline == "No design beats plain at 42.4 rpm (1 m/s)."
    assert "inside the numerical error" in str(found)


def test_when_all_fail_alike_the_best_is_named_with_its_failure_and_the_baselines(model):
    found = fea.compare(DESIGNS, KO2.replace(speed=5), limits=Limits(life=1e9), **SERVICE)
    found = found.recommendation
    assert (found.design, found.good) == ("deep", False)
    assert found.headline.startswith("Best, with reservations: deep.")
    assert "plain, fails on yield at the hook (2,000 ± 2% against 1,600 MPa: 25% over)" in str(
        found
    )


def test_a_needle_above_its_fatigue_limit_is_not_recommended_plainly(model):
    found = fea.compare(DESIGNS, limits=Limits(fatigue_limit=100), **SERVICE).recommendation
    assert (found.design, found.good) == ("deep", False)
    assert "1.38 times your fatigue limit" in str(found)


@pytest.mark.parametrize(("place", "hardest"), [("hook", 1.3), ("heel_root", 2.6)])
def test_a_life_that_rests_on_lucky_timing_is_not_recommended_plainly(
    model, tmp_path, place, hardest
):
    """The root has half of the hook's stress, so both cases leave 1/1.3**K = 1/23 of the life."""
    assert fea.compare(DESIGNS, **SERVICE).recommendation.good
    model.changes = only(1.9, lambda service: in_the_hardest_blow(service, place, hardest))
    fea.compare(DESIGNS, **SERVICE).save(tmp_path)
    advice = fea.load(tmp_path).recommendation

    assert (advice.design, advice.good) == ("deep", False)
    stress = f"{place.replace('_', ' ')} is {hardest - 1:.0%} higher"
    assert f"{stress}, and the life about 20 times shorter" in str(advice)
    assert "The life of deep depends on when a cam arrives" in str(advice)


@pytest.mark.parametrize(
    ("place", "hardest", "error"),
    [("hook", 1.05, 0.02), ("hook", 1.15, 0.2), ("heel_root", 1.9, 0.02)],
    ids=["hardly harder", "inside the error", "at a place that still lasts longer"],
)
def test_a_harder_blow_that_costs_little_life_is_not_mentioned(model, place, hardest, error):
    model.error = error
    model.changes = only(1.9, lambda service: in_the_hardest_blow(service, place, hardest))
    assert "a cam arrives" not in str(fea.compare(DESIGNS, **SERVICE))


@pytest.mark.parametrize(("radius", "named"), [(0, True), (0.01, False)])
def test_a_needle_that_yields_on_sharp_cams_is_told_of_the_radii(model, radius, named):
    fast = KO2.replace(**{"speed": 4.5, "track.entry_radius": radius})
    study = fea.compare(DESIGNS, fast, **SERVICE)
    assert ["yield" in row.verdict.failed for row in study] == [True, False, False]
    assert ("the yield check fails for plain. If your cams are rounded" in str(study)) == named


def test_a_cam_that_breaks_before_the_baselines_needle_is_no_gain(model):
    def weak_cam(service):
        face = dataclasses.replace(service.stresses["hook"], part="cam")
        cycles = dataclasses.replace(service.cycles["hook"], amplitude=np.array([900.0]))
        return {
            "stresses": service.stresses | {"cam_face": face},
            "cycles": service.cycles | {"cam_face": cycles},
        }

    model.changes = only(1.9, weak_cam)
    study = fea.compare(DESIGNS, **SERVICE)
    assert study["deep"].life_ratio == pytest.approx(2.9**K)
    assert study.recommendation.design == "shallow"
    assert "breaks it sooner than plain, at the cam face" in str(study)


def test_a_jammed_service_gives_no_numbers(model, tmp_path):
    model.changes = only(1.9, lambda _: {"jammed": True})
    study = fea.compare(DESIGNS, **SERVICE)
    study.save(tmp_path)
    design = json.loads((tmp_path / "results.json").read_bytes())["designs"][2]
    assert set(design["service"].values()) == {None}
    assert (design["cam_life"], design["fatigue_life"], design["passed"]) == (None, None, False)
    assert study.recommendation.design == "shallow"


def test_a_known_life_scales_every_needle_and_is_labelled(model):
    limits = Limits(known_life=500, known_rpm=30, life=400)
    at_30 = KO2.replace(speed=30 / KO2.rpm)
    study = fea.compare(DESIGNS, at_30, limits=limits, **SERVICE)
    assert len(model.cases) == 3
    np.testing.assert_allclose(study.values("life"), 500 * np.array([1, 2.55, 2.9]) ** K)
    assert study["plain"].status == "passes"
    assert study.label("life") == "life (calibrated), h"
    assert "lasts 500 h there (calibrated)" in str(study)

    faster = fea.compare(DESIGNS, limits=limits, **SERVICE)
    assert faster.values("life")[0] == pytest.approx(500 * (30 / KO2.rpm) ** (K + 1))
    assert faster["plain"].status == "FAILS: fatigue"


def test_a_known_life_belongs_to_the_machine_as_given_and_not_to_each_track(model):
    limits = Limits(known_life=500, known_rpm=KO2.rpm)
    study = fea.sweep(needles.Standard(), {RADIUS: [0, 1]}, limits=limits, **SERVICE)
    np.testing.assert_allclose(study.values("life"), [500, 500 * 2**K])
    assert study.values("life_ratio").tolist() == [1, 1]
    assert study.recommendation.design == "entry_radius=1"


def test_a_known_life_that_cannot_be_used_is_refused_or_shown_as_unchecked(model):
    with pytest.raises(InputError, match="go together"):
        Limits(known_life=500)
    limits = Limits(known_life=500, known_rpm=30, life=1)
    with pytest.raises(InputError, match='add "service"'):
        fea.compare(DESIGNS, limits=limits)
    assert not model.cases
    model.fails = lambda case: case.needle == needles.Standard()
    row = fea.compare(DESIGNS, limits=limits, **SERVICE)["deep"]
    assert (row.passed, row.unchecked) == (False, ("calibration", "fatigue"))


def test_a_study_file_takes_a_known_life(tmp_path):
    path = tmp_path / "study.toml"
    path.write_text(
        '[limits]\nknown_life = 500\nknown_rpm = "30 rpm"\n[[design]]\nneedle = "standard"'
    )
    limits = fea.study.read_file(str(path)).keywords["limits"]
    assert (limits.known_life, limits.known_rpm) == pytest.approx((500, 30))


def test_the_speed_limit_holds_a_calibrated_life(model, monkeypatch):
    monkeypatch.setattr("fea.knitting._speed_limit.run_case", lambda case, **_: model(case))
    limits = Limits(known_life=500, known_rpm=30, life=500)
    study = fea.compare(DESIGNS, limits=limits, speed_limits=True, **SERVICE)
    found = study["deep"].speed_limit
    assert found.check == "fatigue"
    assert found.rpm == pytest.approx(30 * 2.9 ** (K / (K + 1)), rel=0.03)


def test_a_search_for_life_gives_credit_for_the_track(model):
    ranges = {RADIUS: (0, 2), "needle.slot_depth": (1.55, 1.9)}
    study = fea.search(needles.SlottedHeel(), ranges, aim="life", budget=30, beside=[], **SERVICE)
    assert study.winner.parameters == pytest.approx({RADIUS: 2, "needle.slot_depth": 1.9}, abs=0.02)
    assert study.winner.life_ratio == pytest.approx(2.9**K, rel=0.1)
    assert re.search(r"load 8\.\d\d times against standard on the machine as given", str(study))


@pytest.mark.parametrize(
    ("design", "options", "message"),
    [
        (needles.Standard(), SERVICE, 'aim at "life"'),
        (needles.SlottedHeel(), {}, 'needs "service"'),
    ],
)
def test_a_search_whose_aim_cannot_move_is_refused(design, options, message):
    with pytest.raises(InputError, match=message):
        fea.search(design, {RADIUS: (0, 2)}, aim="life_ratio", **options)


def test_tolerances_spread_the_service_results(model):
    study = fea.tolerances(DESIGNS["deep"], {"machine.speed": 0.09}, samples=12, **SERVICE)
    spread = study.spread["hook_stress_service"]
    assert spread.deviation / spread.mean == pytest.approx(0.03, rel=0.25)
    assert study.spread["life_ratio"].mean == pytest.approx(2.9**K)
    assert "hook stress (service), MPa" in str(study)


def test_a_check_that_was_not_made_shows_in_every_output(model, tmp_path):
    def unknown_steel(service):
        blank = {"yield_strength": None, "tensile_strength": None, "material": "mine"}
        return {
            "stresses": {n: dataclasses.replace(p, **blank) for n, p in service.stresses.items()}
        }

    model.changes = only(1.9, unknown_steel)
    study = fea.compare(DESIGNS, limits=Limits(life=1), **SERVICE)
    study.save(tmp_path)
    design = json.loads((tmp_path / "results.json").read_bytes())["designs"][2]
    with (tmp_path / "results.csv").open(encoding="utf-8-sig") as file:
        record = [*csv.DictReader(file)][2]
    assert (design["unchecked"], design["passed"]) == (["yield", "fatigue"], False)
    assert (record["unchecked"], record["margin"]) == ("yield, fatigue", "")
    assert re.search("^deep .* not checked: yield, fatigue$", str(study), re.MULTILINE)
    assert "no tensile_strength is given for mine" in str(study)
    ranges = {"needle.slot_depth": (1.55, 1.9)}
    found = fea.search(DESIGNS["deep"], ranges, limits=Limits(life=1), beside=[], **SERVICE)
    assert 1.85 < found.winner.case.needle.slot_depth < 1.9


def test_a_sweep_of_needle_and_track_recommends_the_longest_life_and_not_the_best_ratio(model):
    grid = {"needle.slot_depth": [1.55, 1.9], RADIUS: [0, 1]}
    study = fea.sweep(needles.SlottedHeel(), grid, **SERVICE)
    assert study.recommendation.design == "slot_depth=1.9, entry_radius=1"
    assert "on each row's own machine" in str(study)
    by_the_square = KO2.rpm * 2.9 ** (K / (2 * K + 1))
    assert f"takes the same damage at {by_the_square:.3g} rpm" in str(study)
