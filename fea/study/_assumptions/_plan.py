"""Which values of the unknown inputs a comparison is repeated with."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from fea.knitting import Case
from fea.mesh import Accuracy, size_factor
from fea.study._assumptions._unknowns import UNKNOWNS, Span, Value, unknown, with_values
from fea.study._cases import require_count, rounded, unit_hypercube
from geometry import Checked, InputError, parameter, read_quantity, unknown_name
from geometry.needles import Standard

FEWEST_SAMPLES = 8


@dataclass(frozen=True, kw_only=True)
class Assumptions(Checked):
    """How `compare` samples the inputs that nobody has measured. docs/assumptions.md lists them.

    The samples are solved at their own `accuracy`, whatever the study's is.

    `ranges` says what you know, by an input's name. One value fixes the input. (low, high) is a
    number's new range, and a list of words is what a choice may still be. For example:
    `{"friction": (0.1, 0.14), "cam_face": "flat", "cam_radius": "2 mm"}`.

    An input that `ranges` leaves out takes its whole range. But if a design or its machine has
    a value other than the default, the input counts as known and is left as given.
    """

    samples: int = parameter(16, "", "runs of every design", minimum=FEWEST_SAMPLES)
    seed: int = parameter(0, "", "another seed draws other samples", minimum=0)
    accuracy: Accuracy = "draft"
    feeds: int = parameter(2, "", "feeds that service counts in a sample", minimum=2)
    ranges: Mapping[str, Any] = field(default_factory=dict)

    def _check(self) -> None:
        size_factor(self.accuracy)
        if not isinstance(self.ranges, Mapping):
            raise InputError(
                f'Assumptions.ranges must be like {{"friction": (0.1, 0.14)}}, not {self.ranges!r}'
            )
        spans = {name: accept_span(name, given) for name, given in self.ranges.items()}
        object.__setattr__(self, "ranges", spans)


def accept_span(name: str, given: object) -> Span:
    """A user's value, range or words as a span. A span of one value fixes the input."""
    each = unknown(name)
    values = tuple(given) if isinstance(given, tuple | list) else (given,)
    if isinstance(each.default, str):
        words = [str(word) for word in each.span]
        for word in values or ("",):
            if word not in words:
                raise InputError(unknown_name(name, str(word), words))
        return tuple(word for word in words if word in values)
    ends = [_number(name, value) for value in values]
    if len(ends) not in (1, 2) or ends[0] > ends[-1]:
        raise InputError(f"the range of {name} is {given!r}; give one value, or (low, high)")
    return tuple(dict.fromkeys(ends))


def _number(name: str, value: object) -> float:
    """Refused here if not even the standard needle on the KO-2 could take it."""
    number = read_quantity(value, UNKNOWNS[name].unit) if isinstance(value, str) else value
    if isinstance(number, bool) or not isinstance(number, int | float):
        raise InputError(f"{name} must be a number, not {value!r}")
    try:
        with_values(Case(needle=Standard()), {name: number})
    except InputError as error:
        raise InputError(f"{name} cannot be {number:g}: {error}") from None
    return float(number)


def plan_for(asked: object, cases: Sequence[Case]) -> Assumptions | None:
    """What `compare` was given as its `assumptions`, checked before anything is solved."""
    if asked is False or asked is None:
        return None
    plan = Assumptions() if asked is True else asked
    if not isinstance(plan, Assumptions):
        raise InputError(f"assumptions must be True or a fea.study.Assumptions, not {asked!r}")
    if len(cases) < 2:
        raise InputError("assumptions give the range of a ratio, so they need two designs or more")
    if all(len(span) == 1 for span in spans_for(plan, cases).values()):
        raise InputError("every unknown input is fixed or known, so there is nothing to sample")
    require_count(plan.samples * len(cases))
    return plan


def bearing_on(cases: Sequence[Case]) -> list[str]:
    """The unknown inputs that the cases' analyses depend on."""
    service = any("service" in case.analyses for case in cases)
    return [name for name, each in UNKNOWNS.items() if service or each.in_blow]


def spans_for(plan: Assumptions, cases: Sequence[Case]) -> dict[str, Span]:
    """The inputs that the samples set. All designs get the same values, so all must be open."""
    bearing = bearing_on(cases)
    for name in plan.ranges:
        if name not in bearing:
            raise InputError(f'only "service" depends on {name}: add it to the analyses')
    return {
        name: plan.ranges.get(name, UNKNOWNS[name].span)
        for name in bearing
        if name in plan.ranges or all(map(UNKNOWNS[name].is_open, cases))
    }


def draw(spans: Mapping[str, Span], count: int, seed: int = 0) -> list[dict[str, Value]]:
    """A Latin hypercube, even over each span. A change of one span moves no other input."""
    shares = unit_hypercube(len(UNKNOWNS), count, seed)
    return [
        {name: _at(spans[name], s) for name, s in zip(UNKNOWNS, row, strict=True) if name in spans}
        for row in shares.tolist()
    ]


def _at(span: Span, share: float) -> Value:
    if len(span) == 1 or isinstance(span[0], str):
        return span[int(share * len(span))]
    low, high = map(float, span)
    return min(max(rounded(low + share * (high - low), high - low, digits=3), low), high)


def holds_the_defaults(spans: Mapping[str, Span], cases: Sequence[Case]) -> bool:
    """Whether the cases as they stand are one of the machines that the spans allow."""

    def holds(name: str, span: Span) -> bool:
        default = UNKNOWNS[name].default
        if isinstance(default, str):
            return default in span
        return float(span[0]) <= default <= float(span[-1])

    return all(
        holds(name, span) and all(map(UNKNOWNS[name].is_open, cases))
        for name, span in spans.items()
    )
