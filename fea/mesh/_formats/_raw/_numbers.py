"""Numbers as decks write them."""

import re
from bisect import bisect_left, bisect_right

_LARGEST = 2**32 - 1
_BARE_EXPONENT = re.compile(r"(?<=[\d.])([+-])")


class Unreadable(Exception):
    """A fault in a file, in words for its user. The reader adds where it is."""


def whole(text: str) -> int:
    """The number of a node, an element or the like."""
    if not text:
        raise Unreadable("a number is missing")
    digits = text.removeprefix("+")
    if not (digits.isascii() and digits.isdigit()):
        raise Unreadable(f"{text[:40]!r} is not a whole number of zero or more")
    if len(digits) > 20 or int(digits) > _LARGEST:
        raise Unreadable(f"{text[:40]} would need far more numbers than a mesh has")
    return int(digits)


def real(text: str) -> float:
    """A blank is zero. Fortran's exponent may have a D, or no letter as in 1.5-3."""
    try:
        return float(text or 0)
    except ValueError:
        spelled = _BARE_EXPONENT.sub(r"E\1", text.upper().replace("D", "E"))
    try:
        return float(spelled)
    except ValueError:
        raise Unreadable(f"{text[:40]!r} is not a number") from None


def numbers_between(defined: list[int], first: int, last: int, step: int = 1) -> list[int]:
    """Those of the sorted numbers that a range covers. It may span gaps in the numbering."""
    if last < first or step < 1:
        raise Unreadable("a range must run upwards, in steps of 1 or more")
    within = defined[bisect_left(defined, first) : bisect_right(defined, last)]
    return [number for number in within if (number - first) % step == 0]
