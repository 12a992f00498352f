"""What a cross-check gives."""

import html
from dataclasses import dataclass

from fea.formulas import MM_PER_M
from fea.knitting._records import Case
from geometry import Plottable


@dataclass(frozen=True, kw_only=True)
class CheckedTerm:
    """One term's share of the pair compliance in mm/N, by `formula` and by `fe`.

    FE solves the body that the formula `assumes`. A term that is not `counted` is left out of the
    formula's sum. `own` is the user's value, if there is one.
    """

    term: str
    formula: float
    fe: float
    assumes: str
    counted: bool = True
    own: float | None = None


@dataclass(frozen=True, kw_only=True)
class Step:
    """A `change` to the model adds `compliance` and so leads to `total`, both in mm/N."""

    change: str
    compliance: float
    total: float


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class CrossCheck(Plottable):
    """A formula beside FE. It prints as two tables, and `plot()` draws the steps as a waterfall.

    Each of the `terms` has its name `term`, its values `formula`, `fe` and `own`, the body that it
    `assumes`, and whether the formula's sum has `counted` it. Each of the `steps` has its `change`,
    the `compliance` that this adds, and the `total` so far. All values are shares of the pair
    compliance δ, in mm/N. `method` names the formula, or says why there is none. The needle in its
    trick is solved under the horizontal `force`, in N.
    """

    case: Case
    method: str
    force: float
    terms: tuple[CheckedTerm, ...]
    steps: tuple[Step, ...]

    @property
    def compliance(self) -> float:
        """The pair's compliance by FE, as `fea.analyse` gives it, mm/N."""
        return self.steps[-1].total

    @property
    def title(self) -> str:
        """The needle and the cam, in words."""
        return f"{self.case.needle.kind} needle on a {self.case.cam.kind} cam"

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(repr(self))}</pre>"

    def __repr__(self) -> str:
        heading = f"{self.title}, at {self.case.accuracy} accuracy\nFormula: {self.method}"
        return "\n\n".join(filter(None, (heading, self._terms(), self._steps())))

    def _terms(self) -> str:
        yours = any(term.own for term in self.terms)
        columns = [*["yours"] * yours, "formula", "FE", "FE/formula"]
        lines = [f"{_line('term, µm/N', columns)}  FE solves"]
        for term in self.terms:
            values = [*[term.own] * yours, term.formula, term.fe]
            cells = ["-" if value is None else f"{MM_PER_M * value:#.4g}" for value in values]
            name = term.term + " *" * (not term.counted)
            lines.append(
                f"{_line(name, [*cells, f'{term.fe / term.formula:.3f}'])}  {term.assumes}"
            )
        lines.append("* The formula's sum leaves this term out.")
        return "\n".join(lines) if self.terms else ""

    def _steps(self) -> str:
        lines = [_line("step, µm/N", ["adds", "total"])]
        for step in self.steps:
            cells = [f"{MM_PER_M * step.compliance:+.3f}", f"{MM_PER_M * step.total:.3f}"]
            lines.append(_line(step.change, cells))
        lines.append(f"The last total is the compliance by FE, under {self.force:.3g} N.")
        return "\n".join(lines)


def _line(label: str, cells: list[str]) -> str:
    return f"{label:26}" + "".join(f"{cell:>12}" for cell in cells)
