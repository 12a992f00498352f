"""Charts of one impact, and of several designs side by side."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.figure import Figure

from fea.knitting import ImpactResult, Result
from fea.study import RESULT_COLUMNS, Comparison
from fea.view._base import MICROSECONDS, OUTCOME_COLOURS, chosen, pick, series_colour
from fea.view._charts._figures import grid, legend, literal
from geometry import InputError

_ROUTE_COLOURS = {
    "published": "#9aa5b1",
    "measured": "#009e73",
    "formula": "#e69f00",
    "fe_static": "#56b4e9",
    "fe_impact": "#005a9c",
    "service": "#cc79a7",
}


def impact_of(result: Result | None) -> ImpactResult:
    if result is None or result.impact is None:
        raise InputError('the impact was not solved: add "impact" to the analyses')
    return result.impact


def result_history(figure: Figure, result: Result) -> None:
    """The force, and the stress at every probe."""
    impact = impact_of(result)
    # Probes that share their worst node have one curve. The hook's would vanish beside the heel's.
    curves: dict[bytes, list[str]] = {}
    for probe, history in impact.stress_histories.items():
        curves.setdefault(history.tobytes(), []).append(probe)
    force, high, low = grid(figure, 3, 1, (9.5, 7.5), sharex=True)[:, 0]
    time = impact.time * MICROSECONDS
    force.plot(time, impact.force, color=series_colour(0), label="transient FE")
    formula = result.formula
    if formula.peak_force and formula.pulse_length:
        share = np.linspace(0, 1, 61)
        pulse = formula.pulse_length * MICROSECONDS * share
        half_sine = formula.peak_force * np.sin(np.pi * share)
        force.plot(pulse, half_sine, "--", color=_ROUTE_COLOURS["formula"], label="formula")
    force.set(ylabel="horizontal force, N", title="The needle jams" * impact.jammed)
    peaks = [np.abs(history).max() for history in impact.stress_histories.values()]
    middle = np.sqrt(min(peaks) * max(peaks))
    for index, probes in enumerate(curves.values(), 1):
        history, label = impact.stress_histories[probes[0]], "\n= ".join(map(probe_name, probes))
        axes = high if np.abs(history).max() > middle else low
        axes.plot(time, history, color=series_colour(index), lw=0.9, label=label)
    high.set(ylabel="signed von Mises\nstress, MPa")
    low.set(xlabel="time, µs", ylabel=high.get_ylabel())
    for axes in (force, high, low):
        if axes.lines:
            axes.legend(loc="upper left", bbox_to_anchor=(1, 1))


def probe_name(probe: str) -> str:
    return literal(probe.replace("_", " "))


def comparison_history(
    figure: Figure, study: Comparison, *, designs: Sequence[str] | None = None, probe: str = "hook"
) -> None:
    """Each design's force, and its stress at one probe."""
    impacts: Mapping[str, ImpactResult] = {
        row.name: impact_of(row.result) for row in pick(study, designs)
    }
    chosen("probe", probe, [name for each in impacts.values() for name in each.stress_histories])
    force, stress = grid(figure, 2, 1, (9, 6), sharex=True)[:, 0]
    for index, (name, impact) in enumerate(impacts.items()):
        time, colour = impact.time * MICROSECONDS, series_colour(index)
        force.plot(time, impact.force, color=colour, label=literal(name))
        if probe in impact.stress_histories:
            stress.plot(time, impact.stress_histories[probe], color=colour, lw=0.8)
    force.set(ylabel="horizontal force, N")
    stress.set(xlabel="time, µs", ylabel=f"{probe_name(probe)}\nsigned von Mises stress, MPa")
    legend(figure, [force])


def load_reductions(figure: Figure, study: Comparison) -> None:
    """A bar for each route to each design's load reduction, in the order of the ranking."""
    rows = study.ranking()
    columns = [RESULT_COLUMNS[f"load_reduction_{route}"] for route in _ROUTE_COLOURS]
    columns = [column for column in columns if any(column.read(row) for row in rows)]
    axes = grid(figure, 1, 1, (7.5, 1.3 + len(rows) * (0.14 + 0.14 * len(columns))))[0, 0]
    height = 0.8 / max(len(columns), 1)
    for index, column in enumerate(columns):
        values = {place: value for place, row in enumerate(rows) if (value := column.read(row))}
        bars = axes.barh(
            np.array([*values]) - 0.4 + height * (index + 0.5),
            [*values.values()],
            height * 0.9,
            color=_ROUTE_COLOURS[column.route],
            label=column.heading[1],
        )
        axes.bar_label(bars, fmt="%.2f", padding=3, fontsize=8)
    names = [
        literal(row.name) + f"\n{literal(row.status.partition(';')[0])}" * (row.outcome != "passed")
        for row in rows
    ]
    axes.set_yticks(range(len(rows)), names)
    for label, row in zip(axes.get_yticklabels(), rows, strict=True):
        label.set_color(OUTCOME_COLOURS[row.outcome])
    axes.axvline(1, color=series_colour(0), lw=0.8, zorder=0.9)
    axes.set(
        ylim=(len(rows) - 0.5, -0.5), xlabel=f"load reduction against {literal(study[0].name)}"
    )
    axes.grid(axis="y", visible=False)
    legend(figure, [axes], 5)
