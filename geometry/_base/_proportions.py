"""Dimensions that follow the size of the needle unless they are given."""

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from geometry._base._errors import InputError
from geometry._base._parameters import parameter, quantity, specifications


@dataclass(frozen=True)
class Proportion:
    """A default and an advised range, as multiples of the length named `of`."""

    ratio: float
    of: str
    advised: tuple[float, float] | None


def proportion(
    ratio: float,
    of: str,
    meaning: str,
    *,
    advised: tuple[float, float] | None = None,
    assumed: bool = False,
) -> Any:
    """Declare a length in mm whose default, None, stands for `ratio` times the length `of`."""
    plain = parameter(None, "mm", f"{meaning}; by default {ratio:.3g} × {of}", assumed=assumed)
    metadata = {**plain.metadata, "proportion": Proportion(ratio, of, advised)}
    return dataclasses.field(default=None, metadata=metadata)


def like(owner: Any, name: str, default: Any = dataclasses.MISSING) -> Any:
    """Declare a parameter as another class has declared it."""
    field = owner.__dataclass_fields__[name]
    default = field.default if default is dataclasses.MISSING else default
    return dataclasses.field(default=default, metadata=field.metadata)


class Sizes(dict[str, float]):
    """The numeric parameters of one design, with each proportion worked out."""

    def __init__(self, owner: Any, lengths: Mapping[str, float]) -> None:
        """A proportion is of one of `lengths`, or of an earlier parameter of the same design."""
        self._owner = owner
        self.advised: dict[str, tuple[float, float]] = {}
        for name, specification in specifications(owner):
            value = getattr(owner, name)
            if rule := owner.__dataclass_fields__[name].metadata.get("proportion"):
                length = self[rule.of] if rule.of in self else lengths[rule.of]
                value = round(rule.ratio * length, 9) if value is None else value
                if rule.advised:
                    low, high = (round(ratio * length, 9) for ratio in rule.advised)
                    self.advised[name] = low, high
            if value is not None and not specification.choices:
                self[name] = value

    def require(self, name: str, low: float, high: float, reason: str) -> float:
        """Return a parameter, or refuse it where it is outside the range that can be built."""
        if not low - 1e-9 <= self[name] <= high + 1e-9:
            allowed = f"it must be from {low:.4g} to {high:.4g}" if low <= high else "no value fits"
            raise InputError(f"{self._state(name)}; {allowed}, {reason}")
        return self[name]

    def advice(self) -> list[str]:
        """A sentence for each proportion that is outside its advised range."""
        return [
            f"{self._state(name)}, outside the advised range of {low:.4g} to {high:.4g}"
            for name, (low, high) in self.advised.items()
            if not low - 1e-8 <= self[name] <= high + 1e-8
        ]

    def _state(self, name: str) -> str:
        unit = dict(specifications(self._owner))[name].unit
        return f"{type(self._owner).__name__}.{name} is {quantity(self[name], unit)}"
