"""The forms in which a design may be given, and the case that each stands for."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

from fea.knitting import Case
from fea.study._cases._parameters import flatten
from geometry import CamPart, InputError, NeedlePart, Part, warn_user
from geometry.cams import GroovedBend, Rigid, RubberBacked
from geometry.needles import Blank, SlottedHeel, Standard, ThinnedShank, WireLoop

Design: TypeAlias = NeedlePart | CamPart | tuple[NeedlePart, CamPart] | Case
Designs: TypeAlias = Sequence[Design] | Mapping[str, Design]

MOST_CASES = 10_000


def require_count(count: int) -> None:
    """Refuse an empty study, or one so large that it is likely a slip."""
    if not 0 < count <= MOST_CASES:
        raise InputError(f"the study has {count:,} cases; it must have from 1 to {MOST_CASES:,}")


def as_case(design: Design, **conditions: Any) -> Case:
    """A lone needle meets the rigid cam, and a lone cam the standard needle."""
    match design:
        case Case():
            return design
        case NeedlePart():
            return Case(needle=design, **conditions)
        case CamPart():
            return Case(needle=Standard(), cam=design, **conditions)
        case (NeedlePart() as needle, CamPart() as cam):
            return Case(needle=needle, cam=cam, **conditions)
    hint = f": write {design.__name__}()" if isinstance(design, type) else ""
    raise InputError(f"a design is a needle, a cam or a (needle, cam) pair, not {design!r}{hint}")


def named_cases(designs: Designs, **conditions: Any) -> dict[str, Case]:
    """Designs that come without names go by their kinds, and by whatever tells them apart."""
    given: Any = [designs] if isinstance(designs, Part | Case) else designs
    listed = list(given.values() if isinstance(given, Mapping) else given)
    cases = [as_case(design, **conditions) for design in listed]
    if any(isinstance(design, CamPart) for design in listed) and _has_its_own_blank(cases[0]):
        warn_user(
            "a cam that is given alone gets the KO-2's standard needle, whose blank is not the "
            "baseline's. Give it as a (needle, cam) pair"
        )
    if isinstance(designs, Mapping):
        return dict(zip(map(str, designs), cases, strict=True))
    kinds = [name_of(case) for case in cases]
    inputs = [flatten(case) for case in cases]
    named: dict[str, Case] = {}
    for number, (case, kind, own) in enumerate(zip(cases, kinds, inputs, strict=True), 1):
        alike = [theirs for other, theirs in zip(kinds, inputs, strict=True) if other == kind]
        differing = {k: v[0] for k, v in own.items() if any(o.get(k) != v for o in alike)}
        name = f"{kind} ({describe(differing)})" if 0 < len(differing) <= 2 else kind
        named[f"{name} #{number}" if name in named else name] = case
    return named


def _has_its_own_blank(case: Case) -> bool:
    return getattr(case.needle, "blank", None) != Blank()


def published_five(blank: Blank) -> list[Design]:
    """The three needles and two cams of the main study, on a blank."""
    needles = (kind(blank=blank) for kind in (SlottedHeel, ThinnedShank, WireLoop))
    return [*needles, *((Standard(blank=blank), cam) for cam in (GroovedBend(), RubberBacked()))]


def name_of(case: Case) -> str:
    """The kinds of needle and cam, leaving out the usual ones."""
    parts = [p for p, usual in ((case.needle, Standard), (case.cam, Rigid)) if type(p) is not usual]
    return " on ".join(getattr(p, "kind", type(p).__name__) for p in parts or [case.needle])


def describe(values: Mapping[str, Any]) -> str:
    """Write "slot_depth=1.8, speed=1", with a name's path only where it is needed."""
    lasts = [name.rpartition(".")[2] for name in values]
    return ", ".join(
        f"{last if lasts.count(last) == 1 else name}={value:{'.6g' * isinstance(value, float)}}"
        if value is not None
        else f"no {last}"
        for last, (name, value) in zip(lasts, values.items(), strict=True)
    )
