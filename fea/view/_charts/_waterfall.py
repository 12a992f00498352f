"""The steps from a formula's compliance to the full FE compliance."""

from matplotlib.figure import Figure

from fea.formulas import MM_PER_M
from fea.knitting import CrossCheck
from fea.view._base import MUTED, series_colour
from fea.view._charts._figures import grid, legend, literal

_COLOURS = {"compliance": series_colour(0), "softer": series_colour(2), "stiffer": series_colour(1)}


def compliance_waterfall(figure: Figure, check: CrossCheck) -> None:
    """A bar for the start and for the end, and between them a floating bar for each change."""
    names = [*(step.change for step in check.steps), "full FE"]
    totals = [MM_PER_M * step.total for step in check.steps]
    spans = [*zip([0.0, *totals], totals, strict=False), (0.0, totals[-1])]
    axes = grid(figure, 1, 1, (8, 1.5 + 0.36 * len(names)))[0, 0]
    for row, (start, end) in enumerate(spans):
        whole = row in (0, len(totals))
        role = "compliance" if whole else "softer" if end > start else "stiffer"
        axes.barh(row, end - start, 0.66, left=start, color=_COLOURS[role], label=role)
        text = f"{end:.3f}" if whole else f"{end - start:+.3f}".replace("-", "−")
        axes.annotate(text, (max(start, end), row), (4, 0), textcoords="offset points", va="center")
    rows = range(len(totals))
    axes.vlines(totals, [r - 0.33 for r in rows], [r + 1.33 for r in rows], MUTED, linewidth=0.8)
    axes.set_yticks(range(len(names)), names)
    axes.set(xlim=(0, 1.14 * max(totals)), xlabel="pair compliance δ, µm/N")
    axes.set_title(literal(check.title))
    axes.invert_yaxis()
    axes.grid(False, axis="y")
    legend(figure, [axes])
