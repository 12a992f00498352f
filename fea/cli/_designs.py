"""`knitfea designs`: list the kinds of design."""

import json
from typing import Any

from fea.cli._command import command

_PIECES = ("heel", "feature", "cam-feature")


def declare(commands: Any) -> None:
    add = command(
        commands,
        "designs",
        _designs,
        "list the kinds of design with their parameters",
        as_json=True,
    )
    add("kind", nargs="?", help="show this one alone")


def _designs(kind: str | None, as_json: bool) -> None:
    from fea._base import folded
    from geometry import InputError, describe, unknown_name

    designs = describe()
    if kind:
        known = designs + describe(_PIECES)
        if not (designs := [design for design in known if design["kind"] == folded(kind)]):
            raise InputError(unknown_name("kind", kind, {design["kind"] for design in known}))
    if as_json:
        print(json.dumps(designs, indent=1))
        return
    for design in designs + ([] if kind else describe(_PIECES)):
        print(f"{design['kind']} ({design['part']}): {design['summary']}")
        for name, about in design["parameters"].items():
            print(f"    {name:<28}{_value_and_range(about):<42}{about['meaning']}")
        print()


def _value_and_range(about: dict[str, Any]) -> str:
    default = about["default"]
    text = f"{default:.4g} {about['unit']}" if type(default) in (int, float) else default or "-"
    advised = ["advised {:.4g} to {:.4g}".format(*about["advised"])] if about["advised"] else []
    choices = [" | ".join(about["choices"])] if about["choices"] else []
    return ", ".join([str(text).strip(), *advised, *choices, *["assumed"] * about["assumed"]]) + " "
