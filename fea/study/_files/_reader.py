"""A whole study file, checked before anything is solved."""

import os
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, Unpack, get_args

from fea._base import folded
from fea.knitting import EVERY_ANALYSIS, Case, Integration, Limits
from fea.machines import KO2
from fea.mesh import Accuracy, size_factor
from fea.study._cases import name_of, published_five, require_count
from fea.study._files._assumptions import read_assumptions
from fea.study._files._document import BAD, Document, Node, all_good
from fea.study._files._machine import jam, read_machine, shared_machine
from fea.study._files._values import Values
from fea.study._files._variation import Variation
from fea.study._finished import Study
from fea.study._inputs import match_to_designs, read_measurements
from fea.study._kinds import compare, search, sweep, tolerances
from fea.study._running import Options, require_timeout
from geometry import CamPart, NeedlePart
from geometry.cams import Rigid
from geometry.needles import Blank, Standard

# Each kind of study, and the keys that it alone takes.
_FUNCTIONS: dict[str, tuple[Callable[..., Study], tuple[str, ...]]] = {
    "comparison": (compare, ("speed_limits", "fields", "measured", "assumptions")),
    "sweep": (sweep, ("speed_limits",)),
    "search": (search, ()),
    "tolerances": (tolerances, ()),
}
_VARIATIONS = ("sweep", "search", "tolerances")
_SPECIAL = ("speed_limits", "fields", "measured", "assumptions")
_SETTINGS = ("title", "accuracy", "analyses", "service_feeds", "timeout")
_TABLES = ("machine", "track", "blank", "limits", "materials", "design")
_LONGEST_NAME = 200


def run_file(
    path: str | os.PathLike[str], *, accuracy: Accuracy | None = None, **options: Unpack[Options]
) -> Study:
    """Run a TOML study file. `accuracy` and the `Options` override what it says."""
    return read_file(path, accuracy)(**options)


def read_file(path: str | os.PathLike[str], accuracy: Accuracy | None = None) -> "partial[Study]":
    """The call that a file stands for. Raises one `InputError` with all of its mistakes."""
    size_factor(accuracy or "normal")
    document, values = Document(Path(path)), Values()
    entries = document.root.table((*_SETTINGS, *_TABLES, *_SPECIAL, *_VARIATIONS))
    kind, *extra = [name for name in _VARIATIONS if name in entries] or ["comparison"]
    function, special = _FUNCTIONS[kind]
    for key in (*extra, *(key for key in _SPECIAL if key in entries and key not in special)):
        entries.pop(key).refuse(f"this does not go with [{kind}]")
    if "materials" in entries:
        _materials(entries["materials"], values)
    if "blank" in entries and (blank := values.build(entries["blank"], Blank)) is not BAD:
        values.blank = blank
    arguments = _settings(entries, values)
    cases = _designs(document.root, entries, values, accuracy)
    if "measured" in entries:
        node = entries["measured"]
        arguments["measured"] = node.make(read_measurements, node.file())
        node.make(match_to_designs, arguments["measured"], list(cases))
    if "assumptions" in entries:
        arguments["assumptions"] = read_assumptions(entries["assumptions"], cases)
    if kind == "comparison":
        arguments["designs"] = cases
    elif cases:
        arguments |= _variation(kind, entries[kind], cases, values)
    document.conclude()
    return partial(function, **arguments)


def _settings(entries: dict[str, Node], values: Values) -> dict[str, Any]:
    arguments = {key: entries[key].flag() for key in entries if key in ("speed_limits", "fields")}
    if "title" in entries:
        arguments["title"] = entries["title"].text()
    if "limits" in entries:
        arguments["limits"] = values.build(entries["limits"], Limits)
    if "timeout" in entries:
        arguments["timeout"] = values.number(entries["timeout"], "s")
        entries["timeout"].make(require_timeout, arguments["timeout"])
    return arguments


def _materials(node: Node, values: Values) -> None:
    for entry in node.table().values():
        name, material = str(entry.keys[-1]), values.material(entry)
        named = material is BAD or entry.peek("name")
        values.materials[folded(name)] = material if named else material.replace(name=name)


def _designs(
    root: Node, entries: dict[str, Node], values: Values, accuracy: Accuracy | None
) -> dict[str, Any]:
    """A mistake in what all designs share does not hide the designs' own."""
    shared: dict[str, Any] = {}
    if "accuracy" in entries:
        shared["accuracy"] = entries["accuracy"].choice("accuracy", get_args(Accuracy))
    if "analyses" in entries:
        asked = [item.choice("analysis", EVERY_ANALYSIS) for item in entries["analyses"].items()]
        shared["analyses"] = all_good(asked) or entries["analyses"].refuse("name an analysis")
    if node := entries.get("service_feeds"):
        shared["integration"] = node.make(Integration, feeds=node.whole())
    shared["machine"] = shared_machine(entries, values)
    asked = shared.get("analyses", ())
    for key, what in (("track", "the track"), ("service_feeds", "this number")):
        if key in entries and asked is not BAD and "service" not in asked:
            entries[key].question(f'only "service" uses {what}: add it to the analyses')
    shared = {key: value for key, value in shared.items() if value is not BAD}
    shared |= {"accuracy": accuracy} if accuracy else {}
    nodes = entries["design"].items() if "design" in entries else []
    if not nodes:
        root.refuse("the study needs at least one [[design]]")
    cases: dict[str, Any] = {}
    jams: dict[str, Node] = {}
    without_needle: list[Node] = []
    for node in nodes if nodes and root.make(require_count, len(nodes)) is not BAD else []:
        name, case = _design(node, values, shared)
        without_needle += [node] * bool(cases and not node.peek("needle"))
        if name in cases:
            node.refuse(f"an earlier design is named {name!r} too: give each a name of its own")
        cases[name] = case
        if case is not BAD and (reason := jam(case)):
            jams.setdefault(reason, node.peek("machine") or entries.get("machine", node))
    # A machine in which every needle jams is one mistake, not one for each design.
    for reason, node in jams.items():
        node.refuse(reason)
    if without_needle:
        _question_the_needle(without_needle[0], next(iter(cases.values())), values)
    return cases


def _question_the_needle(node: Node, baseline: Any, values: Values) -> None:
    """A cam's gain means little if its needle is not the baseline's, and the user did not say."""
    if baseline is BAD:
        return
    if values.blank is None and baseline.needle != Standard():
        node.question(
            "this design gives no needle, so it gets the KO-2's standard needle, which is not the "
            "baseline's. Give it a needle, or put the dimensions that all designs share in [blank]"
        )
    elif values.blank and getattr(baseline.needle, "blank", None) != values.blank:
        node.question(
            "this design gives no needle, so it gets the standard needle on the shared [blank], "
            "which is not the baseline's blank"
        )


def _design(node: Node, values: Values, shared: dict[str, Any]) -> tuple[str, Any]:
    entries = node.table(("name", "needle", "cam", "machine"))
    if "needle" in entries:
        needle = values.typed(entries["needle"], NeedlePart)
    else:
        needle = node.make(Standard, blank=values.blank or Blank())
    cam = values.typed(entries["cam"], CamPart) if "cam" in entries else Rigid()
    machine = read_machine(entries.get("machine"), shared.get("machine", KO2), values)
    case = node.make(Case, **shared | {"needle": needle, "cam": cam, "machine": machine})
    name = entries["name"].text() if "name" in entries else BAD
    if name is not BAD and not 0 < len(name) <= _LONGEST_NAME:
        name = entries["name"].refuse(f"a name has from 1 to {_LONGEST_NAME} characters")
    if name is BAD:
        name = node.place if case is BAD or "name" in entries else name_of(case)
    return name, case


def _variation(kind: str, node: Node, cases: dict[str, Any], values: Values) -> dict[str, Any]:
    """The last design is varied. The first, if it is another, is the baseline."""
    *others, (_, case) = cases.items()
    if case is BAD:
        return {}
    values.radius = case.machine.diameter / 2
    variation = Variation(case, values)
    read = {
        "sweep": variation.sweep,
        "search": variation.search,
        "tolerances": variation.tolerances,
    }
    arguments = read[kind](node) | {"design": case}
    if others:
        arguments["baseline"] = others[0][1]
    elif values.blank:
        arguments["baseline"] = node.make(
            case.replace, needle=node.make(Standard, blank=values.blank), cam=Rigid()
        )
    elif getattr(case.needle, "blank", None) != Blank():
        node.question(
            "the baseline is the KO-2's standard needle, whose blank is not this design's. Put a "
            "[[design]] before it, or put the blank's dimensions in [blank]"
        )
    if others[1:] and kind != "search":
        node.refuse(f"a {kind} takes the design to vary and at most a baseline before it")
    elif others[1:]:
        arguments["beside"] = dict(others[1:])
    elif values.blank and kind == "search":
        arguments["beside"] = node.make(published_five, values.blank)
    if any(other is not BAD and other.machine != case.machine for _, other in others):
        node.refuse(f"in a {kind}, all designs share one [machine]")
    return arguments
