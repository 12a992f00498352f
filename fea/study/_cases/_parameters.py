"""The parameters inside a case, by dotted name."""

import dataclasses
import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

from fea.machines import Machine
from geometry import (
    Checked,
    InputError,
    Specification,
    heel_for_butt,
    read_quantity,
    specifications,
    unknown_name,
)

Ranges: TypeAlias = Mapping[str, tuple[float, float]]

RPM_AND_DIAMETER = "the diameter varies too, so give speeds in rpm as machine.rpm"


@dataclass(frozen=True)
class Parameter:
    """A field anywhere inside a design. Only those declared by `parameter` have a specification.

    `radius` is that of the machine that holds it, in mm, which turns rpm into m/s.
    """

    value: Any
    specification: Specification | None
    radius: float | None = None

    @property
    def unit(self) -> str:
        return self.specification.unit if self.specification else ""

    def accept(self, name: str, value: object) -> Any:
        """Refuse what no design could take, whatever its other dimensions."""
        return self.specification.accept(name, value, self.radius) if self.specification else value


def walk(holder: Any, prefix: str = "", *, terms: bool = False) -> Iterator[tuple[str, Parameter]]:
    """Yield everything that `replace` can reach: nested designs too, then their contents.

    `terms` adds what is not stored but follows from the rest, such as a machine's gauge.
    """
    for name, inner in _contents(holder, terms).items():
        yield prefix + name, inner
        yield from walk(inner.value, f"{prefix}{name}.", terms=terms)


def flatten(holder: Checked) -> dict[str, tuple[Any, str]]:
    """Every plain input with its unit."""
    return {name: (p.value, p.unit) for name, p in walk(holder) if not _contents(p.value)}


def find(holder: Checked, name: str) -> Parameter:
    """Look up a dotted name, or refuse it with the nearest one."""
    known = dict(walk(holder, terms=True))
    if name not in known:
        name = heel_for_butt(str(name))
    if name in known:
        found, (part, _, rest) = known[name], name.partition(".")
        if found.value is None and rest:
            # A dimension left to follow the needle's size has a value all the same.
            dimensions = getattr(known[part].value, "dimensions", {})
            return Parameter(dimensions.get(rest), found.specification)
        return found
    endings = [path for path in known if path.endswith(f".{name}")]
    if endings:
        raise InputError(f"unknown parameter {name!r}: did you mean {min(endings, key=len)!r}?")
    raise InputError(unknown_name("parameter", str(name), known))


def plain(value: Any) -> float | str | None:
    """A parameter's value as it stands in a table: a material or a design goes by its name."""
    if value is None or isinstance(value, int | float | str):
        return value
    return str(getattr(value, "name", None) or getattr(value, "kind", None) or value)


def find_number(holder: Checked, name: str) -> Specification:
    """Look up a parameter that can take any value of a range."""
    specification = find(holder, name).specification
    if specification is None or specification.choices:
        raise InputError(f"{name} is not a number, so it has no range")
    return specification


def require_ranges(ranges: Ranges) -> None:
    """Refuse ranges that are not a finite (low, high)."""
    if not ranges:
        raise InputError("give the range of at least one parameter")
    for name, ends in ranges.items():
        match ends:
            case (int() | float() as low, int() | float() as high) if 0 < high - low < math.inf:
                continue
        raise InputError(f"the range of {name} is {ends!r}; give (low, high)")


def accept_points(holder: Checked, points: Iterable[Mapping[str, Any]]) -> list[dict[str, Any]]:
    """The cases of a sweep with plain values: "0.02 in" becomes 0.508."""
    listed = list(points)
    known = {name: find(holder, name) for name in dict.fromkeys(n for p in listed for n in p)}
    if any("machine.diameter" in p and in_rpm(p.get("machine.speed")) for p in listed):
        raise InputError(RPM_AND_DIAMETER)
    return [{name: known[name].accept(name, v) for name, v in point.items()} for point in listed]


def accept_ranges(holder: Checked, ranges: Mapping[str, Any]) -> Ranges:
    """Checked ranges with plain ends, which may be given as text with a unit."""
    pairs = {
        n: ends for n, ends in ranges.items() if isinstance(ends, tuple | list) and len(ends) == 2
    }
    for name in pairs:
        find_number(holder, name)
    lows, highs = accept_points(holder, ({n: ends[i] for n, ends in pairs.items()} for i in (0, 1)))
    accepted = {**ranges, **{name: (lows[name], highs[name]) for name in pairs}}
    require_ranges(accepted)
    return accepted


def accept_scatter(holder: Checked, scatter: Mapping[str, Any]) -> dict[str, Any]:
    """Tolerances as plain numbers, which may be given as text with a unit."""
    accepted = dict(scatter)
    for name, half in scatter.items():
        if isinstance(half, str):
            found = find(holder, name)
            accepted[name] = read_quantity(half, found.unit, found.radius)
    return accepted


def in_rpm(value: object) -> bool:
    """Whether a speed is given as a rate of turning, and so depends on the radius."""
    if not isinstance(value, str):
        return False
    try:
        return read_quantity(value, "m/s", radius=1) != read_quantity(value, "m/s", radius=2)
    except InputError:
        return False


def rounded(value: float, span: float, digits: int = 4) -> float:
    """Drop the digits that mean nothing beside the span of a parameter's range."""
    return round(float(value), digits - math.floor(math.log10(span)))


def _contents(holder: Any, terms: bool = False) -> dict[str, Parameter]:
    if isinstance(holder, Checked):
        declared = dict(specifications(holder, terms=terms))
        names = [*(field.name for field in dataclasses.fields(holder)), *declared]
        radius = holder.diameter / 2 if isinstance(holder, Machine) else None
        return {n: Parameter(getattr(holder, n), declared.get(n), radius) for n in names}
    if isinstance(holder, tuple) and any(isinstance(item, Checked) for item in holder):
        return {str(index): Parameter(item, None) for index, item in enumerate(holder)}
    return {}
