"""A program written against the release keeps working: the interface may only grow."""

import runpy
from pathlib import Path

import pytest

HERE = Path(__file__).parent
RELEASED = set((HERE / "interface.txt").read_text(encoding="utf-8").splitlines())


@pytest.fixture(scope="module")
def present():
    return runpy.run_path(str(HERE / "interface.py"))["describe"]()


def required(lines):
    return {line for line in lines if line.endswith(" is required")}


def test_every_released_name_member_argument_and_flag_remains(present):
    assert sorted(RELEASED - required(RELEASED) - present) == []


def test_no_released_call_needs_a_new_argument(present):
    new = required(present) - RELEASED
    assert sorted(line for line in new if line.partition("(")[0] in RELEASED) == []
