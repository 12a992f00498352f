"""Which designs of a study a picture shows."""

import warnings
from collections.abc import Sequence

from fea.study import Row, Study
from geometry import AdviceWarning, InputError

MOST_SHOWN = 12


def pick(study: Study, designs: Sequence[str] | None) -> list[Row]:
    """The rows named, or else the first few that have a result."""
    if designs is None:
        rows = [row for row in study if row.result]
        if unsolved := [row.name for row in study if not row.result]:
            warnings.warn(f"no result to show for {', '.join(unsolved)}", AdviceWarning, 2)
        if len(rows) > MOST_SHOWN:
            advice = f"showing {MOST_SHOWN} of {len(rows)} designs: name others in `designs`"
            warnings.warn(advice, AdviceWarning, 2)
        rows = rows[:MOST_SHOWN]
    else:
        rows = [study[name] for name in ([designs] if isinstance(designs, str) else designs)]
    for row in rows:
        if row.result is None:
            raise InputError(f"{row.name} has no result: {row.failure}")
    if not rows:
        raise InputError("there is no design to show")
    return rows
