"""A study file's `assumptions = true`, or its [assumptions] table."""

from collections.abc import Mapping
from typing import Any, get_args

from fea.mesh import Accuracy
from fea.study._assumptions import UNKNOWNS, Assumptions, accept_span, plan_for
from fea.study._files._document import BAD, Node, all_good

_COUNTS = ("samples", "seed", "feeds")


def read_assumptions(node: Node, cases: Mapping[str, Any]) -> Any:
    """The argument of `compare`."""
    plan = _plan(node) if isinstance(node.value, dict) else node.flag()
    if cases:
        node.make(plan_for, plan, all_good(cases.values()))
    return plan


def _plan(node: Node) -> Any:
    entries = node.table((*_COUNTS, "accuracy", "ranges", *UNKNOWNS))
    for name in entries.keys() & UNKNOWNS.keys():
        entries[name].refuse("an input goes under [assumptions.ranges]")
    given = {key: entries[key].whole() for key in _COUNTS if key in entries}
    if "accuracy" in entries:
        given["accuracy"] = entries["accuracy"].choice("accuracy", get_args(Accuracy))
    if "ranges" in entries:
        spans = {n: _span(n, entry) for n, entry in entries["ranges"].table(UNKNOWNS).items()}
        given["ranges"] = BAD if all_good(spans.values()) is BAD else spans
    return node.make(Assumptions, **given)


def _span(name: str, node: Node) -> Any:
    each = UNKNOWNS[name]
    if not isinstance(each.default, str):
        return node.make(accept_span, name, node.value)
    words = all_good([item.choice(name, map(str, each.span)) for item in node.items()])
    return node.make(accept_span, name, words)
