"""From a formula, or from the user's own value, to the full FE compliance."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import TypeAlias

from fea import formulas
from fea.knitting._blow import solve_statics
from fea.knitting._crosscheck._record import CheckedTerm, CrossCheck, Step
from fea.knitting._crosscheck._releases import releases
from fea.knitting._crosscheck._specimens import crushing, flexibility
from fea.knitting._estimates import Push, Term, formulas_of
from fea.knitting._records import Case
from fea.knitting._setup import Pair
from fea.machines import KO2, Machine
from fea.mesh import Accuracy, size_factor
from geometry import CamPart, InputError, NeedlePart, Specification, unknown_name, warn_user
from geometry.cams import Rigid
from geometry.materials import CAM_STEEL

Own: TypeAlias = float | str | Callable[[Case], float]
_TOTAL, _CRUSHING = "total", "crushing"
_NOTHING = 1e-12  # mm/N. A term below this belongs to a piece that has no length.
_COMPLIANCE = Specification(
    unit="mm/N",
    meaning="compliance",
    minimum=None,
    maximum=float("inf"),
    advised=None,
    choices=(),
    integer=False,
    assumed=False,
    optional=False,
)
_WRONG_UNIT = 100  # times the FE value


def cross_check(
    needle: NeedlePart,
    cam: CamPart | None = None,
    machine: Machine = KO2,
    *,
    accuracy: Accuracy = "normal",
    own: Own | Mapping[str, Own] | None = None,
) -> CrossCheck:
    """Check a design's formula against FE term by term, and trace the gap between their totals.

    First, FE solves the simple body that each term assumes. Then the assumptions are released one
    at a time, until the model is that of `fea.analyse`. Each step is a solve of its own. A design
    with no formula has no terms, and its steps begin with the needle in a tight trick.

    Parameters
    ----------
    needle, cam, machine, accuracy : as for `fea.analyse`. The cam is rigid unless one is given.
    own : your own pair compliance δ, at which the steps then begin. Give a number in mm/N, a text
        such as "0.725 µm/N", or a function that takes the `Case` and returns either. A mapping
        gives such values by the name of a term, and the whole by the name "total".
    """
    cam = Rigid() if cam is None else cam
    case = Case(needle=needle, cam=cam, machine=machine, accuracy=accuracy, analyses=("static",))
    found, factor = formulas_of(case), size_factor(accuracy)
    parts = () if isinstance(found, str) else found
    terms = [term for part in parts for term in part.terms if term.value > _NOTHING]
    yours = _own_values(own, case, [term.name for term in terms] + [_CRUSHING] * bool(terms))

    pair = Pair.of(case, factor)
    full = solve_statics(pair, fields=False)
    # A formula has the force at the force arm, where a run-in cam keeps it.
    flat = machine.cam_face == "flat"
    even = Pair.of(case.replace(machine=machine.replace(cam_face="run-in")), factor)

    totals = [("your value", yours[_TOTAL])] if _TOTAL in yours else []
    checked: list[CheckedTerm] = []
    if isinstance(found, str):
        method = found
        totals += releases(even, full.peak_force, (), None)
    else:
        method = "; ".join(part.method for part in found)
        checked = [_checked(term, machine, factor) for term in terms]
        totals += _simple_bodies(terms, checked, machine, factor)
        cams = sum(c.fe for c, term in zip(checked, terms, strict=True) if term in found[1].terms)
        totals += releases(even, full.peak_force, found[0].rigid, cams)
        checked.append(_crushing(even))
    if flat:
        totals.append(("friction", solve_statics(even, fields=False).compliance))
    totals.append(("flat cam" if flat else "friction", full.compliance))

    checked = [replace(term, own=yours.get(term.term)) for term in checked]
    _question_units(yours, {term.term: term.fe for term in checked} | {_TOTAL: full.compliance})
    steps = (
        Step(change=change, compliance=total - before, total=total)
        for (_, before), (change, total) in pairwise([("", 0.0), *totals])
    )
    return CrossCheck(
        case=case, method=method, force=full.peak_force, terms=tuple(checked), steps=tuple(steps)
    )


def _share(compliance: formulas.Compliance, machine: Machine) -> float:
    return compliance.pair(cam_angle=machine.cam_angle, friction=machine.friction)


def _by_fe(term: Term, machine: Machine, factor: float, *, built_in: bool = False) -> float:
    value = term.levers * flexibility(term.specimen, factor, built_in=built_in)
    return _share(term.compliance(value), machine)


def _checked(term: Term, machine: Machine, factor: float) -> CheckedTerm:
    return CheckedTerm(
        term=term.name,
        formula=_share(term.compliance(term.value), machine),
        fe=_by_fe(term, machine, factor),
        assumes=term.assumes,
    )


def _simple_bodies(
    terms: Sequence[Term], checked: Sequence[CheckedTerm], machine: Machine, factor: float
) -> list[tuple[str, float]]:
    """The totals of the steps that need no more than the formula's own bodies."""
    totals = [
        ("formula", sum(term.formula for term in checked)),
        ("its bodies by FE", sum(term.fe for term in checked)),
    ]
    pushed = [isinstance(term.specimen.load, Push) for term in terms]
    if not all(pushed):
        values = (
            each.fe if unchanged else _by_fe(term, machine, factor, built_in=True)
            for term, each, unchanged in zip(terms, checked, pushed, strict=True)
        )
        totals.append(("root built in", sum(values)))
    return totals


def _crushing(pair: Pair) -> CheckedTerm:
    edge, cam = pair.needle.edges[0], pair.cam
    face = CAM_STEEL if cam is None else cam.material_under(cam.patch)
    by_fe = (crushing(pair.needle.material_under(edge.mean)) + crushing(face)) / edge.length
    formula, fe = (
        _share(formulas.Compliance(normal=value), pair.machine)
        for value in (float(pair.crushing(edge)[0]), by_fe)
    )
    assumes = "a line load on two wide bodies"
    return CheckedTerm(term=_CRUSHING, formula=formula, fe=fe, assumes=assumes, counted=False)


def _own_values(
    own: Own | Mapping[str, Own] | None, case: Case, terms: list[str]
) -> dict[str, float]:
    given = {} if own is None else own if isinstance(own, Mapping) else {_TOTAL: own}
    values = {}
    for name, value in given.items():
        if name not in (*terms, _TOTAL):
            raise InputError(unknown_name("term", str(name), [*terms, _TOTAL]))
        values[name] = _COMPLIANCE.accept(f"your {name}", value(case) if callable(value) else value)
    return values


def _question_units(yours: Mapping[str, float], by_fe: Mapping[str, float]) -> None:
    for name, value in yours.items():
        if not 1 / _WRONG_UNIT < value / by_fe[name] < _WRONG_UNIT:
            warn_user(
                f"your {name} is {value:g} mm/N, and FE gives {by_fe[name]:.3g}. A plain number is "
                'read in mm/N; for another unit, write it as in "0.725 µm/N"'
            )
