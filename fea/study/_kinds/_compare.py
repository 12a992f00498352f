"""Several designs side by side."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Unpack

import numpy as np

from fea.knitting import ANALYSES, Analysis, Limits
from fea.machines import KO2, Machine
from fea.mesh import Accuracy
from fea.study._cases import Designs, named_cases, require_count
from fea.study._finished import Study
from fea.study._inputs import Measured, match_to_designs
from fea.study._kinds._evaluation import Evaluator, require_any
from fea.study._running import Options, Runner
from fea.study._tables import RESULT_COLUMNS, Column, Row, Table, table_of, weakest

_BLOCKS = (("load_reduction",), ("peak_force", "hook_stress"), ("compliance",))
_LIFE = ("fatigue_life", "survival", "cam_life", "contact_shear")


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Comparison(Study):
    """One row for each design, in the order given. The first is the baseline."""

    def ranking(self) -> tuple[Row, ...]:
        """The designs that pass every check, then the others; each by falling load reduction."""
        reductions = np.nan_to_num(self.values("load_reduction"), nan=0.0)
        order = sorted(range(len(self)), key=lambda i: (not self[i].passed, -reductions[i]))
        return tuple(self.rows[index] for index in order)

    def _blocks(self) -> list[Table | str]:
        ranking = self.ranking()
        if not any(row.result for row in ranking):
            return [table_of(ranking, [])]
        blocks: list[Table | str] = [
            table_of(ranking, [c for c in RESULT_COLUMNS.values() if c.quantity in quantities])
            for quantities in _BLOCKS
        ]
        place = Column("weakest", "", "", lambda row: (found := weakest(row)) and found[0])
        blocks.append(table_of(ranking, [place, *(RESULT_COLUMNS[name] for name in _LIFE)]))
        if any(row.speed_limit for row in ranking):
            set_by = Column("set by", "", "", lambda row: row.speed_limit and row.speed_limit.check)
            blocks.append(table_of(ranking, [RESULT_COLUMNS["speed_limit"], set_by]))
        if any(row.measured for row in ranking):
            measured = Column("peak_load", "measured", "", lambda r: r.measured and str(r.measured))
            computed = [c for c in RESULT_COLUMNS.values() if c.quantity == "peak_force"]
            blocks.append(table_of(ranking, [measured, *computed]))
        printed = ((row.name, row.result and row.result.published) for row in self.rows)
        tested = [name for name, values in printed if values and values.basis == "measured"]
        return [
            *blocks,
            f"Load reduction is the peak force of {self[0].name} over a design's. Static FE is "
            "the force formula fed with FE compliance and mass.",
            *[f"Published values are calculated, but measured for {', '.join(tested)}."]
            * bool(tested),
        ]


def compare(
    designs: Designs,
    machine: Machine = KO2,
    *,
    accuracy: Accuracy = "normal",
    analyses: Sequence[Analysis] = ANALYSES,
    limits: Limits | None = None,
    speed_limits: bool = False,
    fields: bool = True,
    measured: Measured | None = None,
    title: str = "",
    **options: Unpack[Options],
) -> Comparison:
    """Analyse designs by formula and by FE, check them, and set each against the first.

    A design is a needle (on the rigid cam), a cam (with the standard needle), a (needle, cam) pair,
    or a `Case`, which brings its own machine, accuracy and analyses. Give them as a list, or as a
    mapping by name. `speed_limits` adds each one's highest safe speed, at the cost of a few more
    runs. `measured` holds readings of the peak load by design name, all in one unit.

    A design that fails becomes a row with its reason. For `options`, see `Options`.
    """
    require_count(len(designs) if isinstance(designs, Sequence | Mapping) else 1)
    cases = named_cases(designs, machine=machine, accuracy=accuracy, analyses=analyses)
    readings = match_to_designs(measured or {}, list(cases))
    rows = [Row(name=name, case=case, measured=readings.get(name)) for name, case in cases.items()]
    limits = limits or Limits()
    with Runner(**options) as runner:
        solved = Evaluator(
            runner=runner,
            limits=limits,
            speed_limits=speed_limits,
            fields=fields,
            estimate_error=True,
        ).against_first(rows)
    require_any(solved)
    return Comparison(title=title, rows=solved, limits=limits)
