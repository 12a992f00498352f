import dataclasses
import json
from pathlib import Path

from fea.solve import Check, verify


def test_every_benchmark_passes_and_is_in_the_manual():
    checks = verify()
    assert [check for check in checks if not check.passed] == []
    assert len({check.name for check in checks}) == len(checks)
    assert all(check.tolerance <= 0.02 for check in checks if "rubber disc" not in check.name)
    assert json.loads(json.dumps(dataclasses.asdict(checks[0])))["passed"] is True
    page = (Path(__file__).parents[2] / "docs/verification.md").read_text(encoding="utf-8")
    assert all(check.name.rpartition(" (")[0] in page for check in checks)


def test_a_check_can_fail():
    assert Check("", -100, -101.9, 0.02).passed
    assert not Check("", -100, -102.1, 0.02).passed
    assert not Check("", 100, float("nan"), 0.02).passed
