"""A whole study file, checked before anything is solved."""

import os
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, Unpack, get_args

from fea._base import folded
from fea.knitting import ANALYSES, Case, Limits, estimate
from fea.machines import KO2, PRESETS, Machine
from fea.mesh import Accuracy, size_factor
from fea.study._cases import name_of, require_count
from fea.study._files._document import BAD, Document, Node, all_good
from fea.study._files._values import Values
from fea.study._files._variation import Variation
from fea.study._finished import Study
from fea.study._inputs import match_to_designs, read_measurements
from fea.study._kinds import compare, search, sweep, tolerances
from fea.study._running import Options, require_timeout
from geometry import CamPart, InputError, NeedlePart
from geometry.cams import Rigid
from geometry.needles import Standard

# Each kind of study, and the keys that it alone takes.
_FUNCTIONS: dict[str, tuple[Callable[..., Study], tuple[str, ...]]] = {
    "comparison": (compare, ("speed_limits", "fields", "measured")),
    "sweep": (sweep, ("speed_limits",)),
    "search": (search, ()),
    "tolerances": (tolerances, ()),
}
_VARIATIONS = ("sweep", "search", "tolerances")
_SPECIAL = ("speed_limits", "fields", "measured")
_COMMON = ("title", "accuracy", "analyses", "timeout", "machine", "limits", "materials", "design")
_LONGEST_NAME = 200


def run_file(
    path: str | os.PathLike[str], *, accuracy: Accuracy | None = None, **options: Unpack[Options]
) -> Study:
    """Run a TOML study file. `accuracy` and the `Options` override what it says."""
    return read_file(Path(path), accuracy)(**options)


def read_file(path: Path, accuracy: Accuracy | None = None) -> "partial[Study]":
    """The call that a file stands for. Raises one `InputError` with all of its mistakes."""
    size_factor(accuracy or "normal")
    document, values = Document(path), Values()
    entries = document.root.table((*_COMMON, *_SPECIAL, *_VARIATIONS))
    kind, *extra = [name for name in _VARIATIONS if name in entries] or ["comparison"]
    function, special = _FUNCTIONS[kind]
    for key in (*extra, *(key for key in _SPECIAL if key in entries and key not in special)):
        entries.pop(key).refuse(f"this does not go with [{kind}]")
    if "materials" in entries:
        _materials(entries["materials"], values)
    arguments = _settings(entries, values)
    cases = _designs(document.root, entries, values, accuracy)
    if "measured" in entries:
        node = entries["measured"]
        arguments["measured"] = node.make(read_measurements, node.file())
        node.make(match_to_designs, arguments["measured"], list(cases))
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


def _machine(node: Node | None, base: Machine, values: Values) -> Any:
    if node and isinstance(node.value, str):
        return PRESETS.get(node.choice("preset", PRESETS), BAD)
    if node and (preset := node.peek("preset")):
        base = PRESETS.get(preset.choice("preset", PRESETS), base)
    diameter = node and node.peek("diameter")
    size = values.number(diameter, "mm") if diameter else base.diameter
    values.radius = (base.diameter if size is BAD else size) / 2
    return values.build(node, Machine, base, also=("preset",)) if node else base


def _designs(
    root: Node, entries: dict[str, Node], values: Values, accuracy: Accuracy | None
) -> dict[str, Any]:
    """A mistake in what all designs share does not hide the designs' own."""
    shared: dict[str, Any] = {}
    if "accuracy" in entries:
        shared["accuracy"] = entries["accuracy"].choice("accuracy", get_args(Accuracy))
    if "analyses" in entries:
        asked = [item.choice("analysis", ANALYSES) for item in entries["analyses"].items()]
        shared["analyses"] = all_good(asked) or entries["analyses"].refuse("name an analysis")
    shared["machine"] = _machine(entries.get("machine"), KO2, values)
    shared = {key: value for key, value in shared.items() if value is not BAD}
    shared |= {"accuracy": accuracy} if accuracy else {}
    nodes = entries["design"].items() if "design" in entries else []
    if not nodes:
        root.refuse("the study needs at least one [[design]]")
    cases: dict[str, Any] = {}
    jams: dict[str, Node] = {}
    for node in nodes if nodes and root.make(require_count, len(nodes)) is not BAD else []:
        name, case = _design(node, values, shared)
        if name in cases:
            node.refuse(f"an earlier design is named {name!r} too: give each a name of its own")
        cases[name] = case
        if case is not BAD and (reason := _jam(case)):
            jams.setdefault(reason, node.peek("machine") or entries.get("machine", node))
    # A machine in which every needle jams is one mistake, not one for each design.
    for reason, node in jams.items():
        node.refuse(reason)
    return cases


def _design(node: Node, values: Values, shared: dict[str, Any]) -> tuple[str, Any]:
    entries = node.table(("name", "needle", "cam", "machine"))
    needle = values.typed(entries["needle"], NeedlePart) if "needle" in entries else Standard()
    cam = values.typed(entries["cam"], CamPart) if "cam" in entries else Rigid()
    machine = _machine(entries.get("machine"), shared.get("machine", KO2), values)
    case = node.make(Case, **shared | {"needle": needle, "cam": cam, "machine": machine})
    name = entries["name"].text() if "name" in entries else BAD
    if name is not BAD and not 0 < len(name) <= _LONGEST_NAME:
        name = entries["name"].refuse(f"a name has from 1 to {_LONGEST_NAME} characters")
    if name is BAD:
        name = node.place if case is BAD or "name" in entries else name_of(case)
    return name, case


def _jam(case: Case) -> str:
    try:
        estimate(case)
    except InputError as error:
        return str(error)
    return ""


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
    if others[1:] and kind != "search":
        node.refuse(f"a {kind} takes the design to vary and at most a baseline before it")
    elif others[1:]:
        arguments["beside"] = dict(others[1:])
    if any(other is not BAD and other.machine != case.machine for _, other in others):
        node.refuse(f"in a {kind}, all designs share one [machine]")
    return arguments
