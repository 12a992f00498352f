"""The report, read in a real browser."""

import dataclasses
import os
import shutil
import sys

import numpy as np
import pytest

import fea
from fea.study import Row
from fea.view._report._histories import extremes

QUIET = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


@pytest.fixture(scope="module")
def browser():
    api = pytest.importorskip("playwright.sync_api")
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        pytest.skip("chromium is not on the PATH")
    with api.sync_playwright() as playwright:
        # Chromium cannot start its sandbox as root, and elsewhere should keep it.
        root = hasattr(os, "geteuid") and os.geteuid() == 0
        yield playwright.chromium.launch(
            executable_path=chromium, args=QUIET, chromium_sandbox=not root
        )


@pytest.fixture
def read(browser):
    """Open a report. Afterwards, it must have made no complaint and asked for nothing."""
    page, troubles = browser.new_page(), []
    page.on("console", lambda message: troubles.append(message.text))
    page.on("pageerror", lambda error: troubles.append(str(error)))

    def open_report(path):
        allowed = (path.as_uri(), "data:")
        page.on("request", lambda r: r.url.startswith(allowed) or troubles.append(r.url))
        page.goto(path.as_uri())
        assert page.evaluate("[...document.images].every(image => image.naturalWidth > 300)")
        return page

    yield open_report
    page.close()
    assert troubles == []


@pytest.fixture(scope="module")
def report(comparison, graphics, tmp_path_factory):
    path = tmp_path_factory.mktemp("report") / "отчёт" / "report.html"
    fea.view.write_report(comparison, path)
    return path


def written(study, folder):
    """The report without its stress pictures, which take most of the time."""

    def bare(row):
        impact = row.result.impact and dataclasses.replace(row.result.impact, wave=None)
        result = dataclasses.replace(row.result, arrangement=None, impact=impact)
        return dataclasses.replace(row, result=result)

    def stripped(study):
        return dataclasses.replace(study, rows=tuple(bare(r) if r.result else r for r in study))

    study = stripped(study)
    if hasattr(study, "comparison"):
        study = dataclasses.replace(study, comparison=stripped(study.comparison))
    fea.view.write_report(study, folder / "report.html")
    return folder / "report.html"


def test_the_report_is_whole_small_and_keeps_names_as_text(report, read, comparison):
    page, hostile = read(report), comparison[1]
    sections = page.eval_on_selector_all("section", "all => all.map(each => each.id)")
    expected = "verdict ranking routes designs histories convergence assumptions inputs versions"
    assert sections == expected.split()
    assert report.stat().st_size < len(comparison) / 6 * 10e6
    assert page.locator("img.stress").count() == len(comparison)
    assert page.title() == page.inner_text("h1") == comparison.title
    assert page.locator("h1 b, td i, h3 i, li i").count() == 0
    assert hostile.name in page.inner_text("#legend")

    line = page.locator("#ranking tbody tr", has_text=hostile.name)
    assert f"{hostile.load_reduction.fe_impact:.2f}" in line.inner_text()
    assert "deflection" in hostile.verdict.failed
    assert line.locator(".failed").last.inner_text() == hostile.status
    assert "illustrative" in page.inner_text("#verdict")
    assert comparison.versions["solver"] in page.inner_text("#versions")


def test_the_histories_answer_the_mouse(report, read, comparison):
    page, impact = read(report), comparison[0].result.impact
    page.get_by_label(comparison[1].name).uncheck()
    assert page.locator("#force polyline").count() == 1

    hook = page.get_attribute("#stress polyline", "points")
    page.select_option("#probe", "heel root")
    assert page.get_attribute("#stress polyline", "points") != hook

    page.locator("#force").scroll_into_view_if_needed()
    box = page.locator("#force polyline").bounding_box()
    peak = box["x"] + box["width"] * impact.time[impact.force.argmax()] / impact.time[-1]
    page.mouse.move(peak - 40, box["y"] + 50)
    page.mouse.down()
    page.mouse.move(peak + 40, box["y"] + 50)
    page.mouse.up()
    assert page.locator("#force polyline").bounding_box()["width"] > 5 * box["width"]
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + 50)
    reading = page.locator("#force .reading text").last.text_content()
    assert float(reading.split()[1]) == pytest.approx(impact.peak_force, rel=0.02)


@pytest.mark.parametrize("kind", ["sweep", "search", "tolerances"])
def test_every_kind_of_study_has_a_report(kind, variations, read, tmp_path):
    study = variations[kind]
    page = read(written(study, tmp_path))
    assert page.locator("#study img").count() >= 1
    assert f"{sum(row.passed for row in study)} of " in page.inner_text("#verdict")
    assert page.locator("#study td.passed, #study td.failed").count() >= 1


def test_the_verdict_prefers_a_passing_design_to_a_softer_one_that_fails(
    comparison, read, tmp_path
):
    baseline, softest = comparison
    checks = tuple(dataclasses.replace(c, margin=1.0) for c in softest.verdict.checks)
    sound = dataclasses.replace(
        softest,
        name="sound",
        verdict=dataclasses.replace(softest.verdict, checks=checks),
        load_reduction=dataclasses.replace(softest.load_reduction, fe_impact=1.5),
    )
    broken = Row(name="broken", case=baseline.case, failure="gmsh <gave> up")
    study = dataclasses.replace(comparison, rows=(baseline, softest, broken, sound))
    page = read(written(study, tmp_path))
    assert page.inner_text(".good .headline").startswith("sound lowers the impact load 1.50 times")
    assert f"{softest.name} lowers the load most" in page.inner_text("#verdict")
    assert "broken: gmsh <gave> up" in page.inner_text("#verdict")
    assert page.inner_text("#ranking tbody td") == "sound"


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux can be left without graphics")
def test_with_no_graphics_a_run_finishes_and_says_why_pictures_are_missing(run_python, tmp_path):
    file = tmp_path / "study.toml"
    file.write_text('accuracy = "draft"\nanalyses = ["static"]\n[[design]]\nneedle = "standard"\n')
    command = ("-c", "import sys, fea.cli; sys.exit(fea.cli.main())")
    # With this, VTK tries neither EGL nor OSMesa when it finds no X server.
    blind = {"VTK_DEFAULT_OPENGL_WINDOW": "vtkXOpenGLRenderWindow"}
    run = run_python(*command, "run", file, "--out", tmp_path, **blind)
    assert run.returncode == 0, run.stderr
    assert "Traceback" not in run.stderr
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    for text in (run.stdout + run.stderr, page):
        assert "pictures are missing" in text
        assert "libegl1" in text
    assert f"{fea.load(tmp_path)[0].result.static.peak_force:.1f}" in page


def test_only_a_study_has_a_report(comparison, tmp_path):
    with pytest.raises(fea.InputError, match="not of a Result"):
        fea.view.write_report(comparison[0].result, tmp_path / "report.html")


def test_thinning_a_history_keeps_its_peaks_and_ends():
    random = np.random.default_rng(0)
    for length in (1, 2, 199, 200, 201, 5003):
        values = random.normal(size=length)
        kept = extremes(values, 200)
        assert {0, length - 1, values.argmax(), values.argmin()} <= set(kept)
        assert len(kept) <= 202
