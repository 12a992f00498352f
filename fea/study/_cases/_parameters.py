"""The parameters inside a case, by dotted name."""

import dataclasses
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

from geometry import Checked, InputError, Specification, specifications, unknown_name

Ranges: TypeAlias = Mapping[str, tuple[float, float]]


@dataclass(frozen=True)
class Parameter:
    """A field anywhere inside a design. Only those declared by `parameter` have a specification."""

    value: Any
    specification: Specification | None

    @property
    def unit(self) -> str:
        return self.specification.unit if self.specification else ""

    def accept(self, name: str, value: object) -> object:
        """Refuse what no design could take, whatever its other dimensions."""
        return self.specification.accept(name, value) if self.specification else value


def walk(holder: Any, prefix: str = "") -> Iterator[tuple[str, Parameter]]:
    """Yield everything that `replace` can reach: nested designs too, then their contents."""
    for name, inner in _contents(holder).items():
        yield prefix + name, inner
        yield from walk(inner.value, f"{prefix}{name}.")


def flatten(holder: Checked) -> dict[str, tuple[Any, str]]:
    """Every plain input with its unit."""
    return {name: (p.value, p.unit) for name, p in walk(holder) if not _contents(p.value)}


def find(holder: Checked, name: str) -> Parameter:
    """Look up a dotted name, or refuse it with the nearest one."""
    known = dict(walk(holder))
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


def rounded(value: float, span: float, digits: int = 4) -> float:
    """Drop the digits that mean nothing beside the span of a parameter's range."""
    return round(float(value), digits - math.floor(math.log10(span)))


def _contents(holder: Any) -> dict[str, Parameter]:
    if isinstance(holder, Checked):
        declared = dict(specifications(holder))
        names = [field.name for field in dataclasses.fields(holder)]
        return {name: Parameter(getattr(holder, name), declared.get(name)) for name in names}
    if isinstance(holder, tuple) and any(isinstance(item, Checked) for item in holder):
        return {str(index): Parameter(item, None) for index, item in enumerate(holder)}
    return {}
