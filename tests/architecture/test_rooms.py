import runpy
from collections import Counter
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
SOURCES = [path for package in ("fea", "geometry") for path in (ROOT / package).rglob("*.py")]


def test_no_folder_has_more_than_15_source_files():
    assert max(Counter(path.parent for path in SOURCES).values()) <= 15


def test_the_architecture_page_draws_every_room_and_no_other():
    page = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    drawn, trail = set(), []
    for line in page.split("```")[1].splitlines()[1:]:
        if (name := line.split()[0]).endswith("/"):
            trail[(len(line) - len(line.lstrip())) // 2 :] = [name]
            drawn.add(ROOT.joinpath(*trail))
    assert drawn == {path.parent for path in SOURCES}


@pytest.mark.parametrize(
    ("importer", "imported", "passes"),
    [
        ("a.b._room._one", "a.b._room._two", False),
        ("a.b._other._one", "a.b._room", False),
        ("a.b._other._one", "a.b._room._two", True),
        ("a.b._room._one", "a.b._loose", True),
        ("a.c", "a.b._room", True),
    ],
)
def test_the_door_contract_tells_the_two_apart(importer, imported, passes):
    rule = runpy.run_path(str(Path(__file__).with_name("contracts.py")))["passes_a_door"]
    assert rule(importer, imported, {"a", "a.b", "a.b._room", "a.b._other"}) == passes
