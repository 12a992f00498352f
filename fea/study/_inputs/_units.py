"""Numbers and quantities as people type them. pint loads only when a unit must be converted."""

import math
import re
from functools import cache
from typing import Any

from geometry import InputError

_GROUP_SPACE = "[ \u00a0\u202f\u2009'’]"
NUMBER = rf"[-+−–]?(?:\d+(?:{_GROUP_SPACE}\d{{3}})*(?:[.,]\d*)?|[.,]\d+)(?:[eE][-+−]?\d+)?"
GROUPED_OR_DECIMAL = re.compile(r"[-+−–]?[1-9]\d{0,2},\d{3}")

# pint evaluates arithmetic, so it is given nothing but names with one-digit powers.
_FACTOR = r"[^\W\d]{1,30}(?:(?:\^|\*\*)-?\d)?"
_UNIT = re.compile(rf"{_FACTOR}(?:\s?[*/· ]\s?{_FACTOR}){{0,4}}")
_ALIASES = {
    "°": "deg",
    "%": "percent",
    '"': "in",
    "mil": "thou",
    "rev": "revolution",
    "об": "revolution",
    "мин": "min",
    "хв": "min",
    "град": "deg",
    "рад": "rad",
    "м": "m",
    "см": "cm",
    "мм": "mm",
    "мкм": "µm",
    "с": "s",
    "ч": "h",
    "г": "g",
    "кг": "kg",
    "Н": "N",
    "сН": "cN",
    "кН": "kN",
    "Па": "Pa",
    "МПа": "MPa",
    "ГПа": "GPa",
    "Гц": "Hz",
    "кГц": "kHz",
}
_COMMON = {
    *_ALIASES,
    *_ALIASES.values(),
    "rpm",
    "um",
    "μm",
    "inch",
    "inches",
    "ms",
    "mV",
    "kgf",
    "lbf",
}
_CASELESS = {unit.casefold(): _ALIASES.get(unit, unit) for unit in _COMMON if len(unit) > 1}


def is_common_unit(text: str) -> bool:
    """Whether a word in a table's header is surely a unit, and not a name."""
    return text in _COMMON or text.casefold() in _CASELESS


def to_number(text: str) -> float:
    """Read text that matches `NUMBER`. A comma is a decimal mark."""
    return float(re.sub("[−–]", "-", re.sub(_GROUP_SPACE, "", text)).replace(",", "."))


def read_quantity(text: str, unit: str, radius: float | None = None) -> float:
    """Read "0.02 in" as a number in `unit`. With a `radius` in mm, "42 rpm" is a surface speed."""
    match = re.fullmatch(rf"({NUMBER})\s*(.*)", text.strip())
    if not match or re.match(r"[.,\d]", match[2]):
        raise InputError(f"{text!r} is not a number{', with or without a unit' if unit else ''}")
    number, given = match.groups()
    if GROUPED_OR_DECIMAL.fullmatch(number):
        whole, decimal = number.replace(",", ""), number.replace(",", ".")
        raise InputError(f"{text!r} is ambiguous: write {whole} or {decimal}")
    # Rounding makes "0.02 in" the very same case as 0.508.
    return float(f"{to_number(number) * factor(given or unit, unit, radius):.14g}")


def factor(given: str, wanted: str, radius: float | None = None) -> float:
    """The number of `wanted` units in one `given`."""
    if _spelled(given) == _spelled(wanted):
        return 1.0
    have, want = _in_base_units(given), _in_base_units(wanted)
    if have is None:
        raise InputError(f"unknown unit {given!r}; give the value in {wanted or 'no unit'}")
    turning = _in_base_units("rad/s")
    if have.units == turning.units and wanted == "Hz":
        return float(have.magnitude / (2 * math.pi))
    if have.units == turning.units and radius is not None:
        have = have * radius * _in_base_units("mm/rad")
    # Comparing base units keeps angles apart from pure numbers, which pint would let pass.
    if want is None or have.units != want.units:
        raise InputError(f"{given!r} cannot be converted to {wanted or 'a pure number'}")
    return float(have.magnitude / want.magnitude)


def _spelled(unit: str) -> str:
    powers = re.sub(r"(?<=[^\W\d])(?=\d)", "^", unit.replace("²", "2").replace("³", "3"))
    return re.sub(r'[^\W\d]+|[°%"]', lambda match: _word(match[0]), powers)


def _word(word: str) -> str:
    """Capitals throughout, or none, are taken as carelessness: "MM" and "gpa"."""
    if word in _ALIASES:
        return _ALIASES[word]
    return _CASELESS.get(word.casefold(), word) if word.isupper() or word.islower() else word


def _in_base_units(unit: str) -> Any:
    import pint

    spelled = _spelled(unit)
    if spelled and not _UNIT.fullmatch(spelled):
        return None
    try:
        return _registry().Quantity(1.0, spelled).to_root_units()
    except (pint.PintError, ValueError):
        return None


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()
