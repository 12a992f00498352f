"""The template, filled in and written."""

import warnings
from collections.abc import Sequence
from dataclasses import replace
from importlib.resources import files
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup

from fea._base import printable
from fea.study import Row, Study, Table
from fea.view._base import store
from fea.view._charts import load_reductions, wave_diagram
from fea.view._report import _sheets
from fea.view._report._contents import MOST_CASES, Contents, contents
from fea.view._report._histories import histories
from fea.view._report._inputs import inputs
from fea.view._report._pictures import chart, stress_pictures
from geometry import AdviceWarning, AnalysisError

_MOST_NOTES = 40


def write_page(study: Study, path: Path) -> None:
    parts = contents(study)
    with stress_pictures(parts.designs) as drawing:
        context = _context(study, parts)
        pictures, missing = {}, ""
        try:
            for name, future in drawing.items():
                pictures[name] = future.result()
        except AnalysisError as error:
            missing = f"The report's stress pictures are missing: {error}"
    page = _template().render(**context, pictures=pictures, missing=missing)
    store(path, page.encode(errors="backslashreplace"))
    if missing:
        warnings.warn(missing, AdviceWarning, 3)


def _context(study: Study, parts: Contents) -> dict[str, Any]:
    compared = parts.compared
    waves = [r for r in parts.curves if r.result and r.result.impact and r.result.impact.wave]
    notes = study.notes()
    if len(notes) > _MOST_NOTES:
        notes[_MOST_NOTES:] = [f"results.json holds {len(notes) - _MOST_NOTES} more notes."]
    # A sweep's cases differ only in what it varies, which their table gives.
    described = parts.cases if compared else [row for row in parts.cases if row.case][:1]
    return {
        "study": study,
        "parts": parts,
        "notes": notes,
        "charts": [chart(draw, study) for draw in parts.charts],
        "blocks": _blocks(parts.blocks),
        "ranking": compared and _sheets.ranking(compared),
        "routes": compared and _blocks(compared._blocks()),
        "routes_chart": compared and len(compared) > 1 and chart(load_reductions, compared),
        "designs": [_design(row) for row in parts.designs],
        "histories": histories(parts.curves),
        "wave": waves and (waves[0].name, chart(wave_diagram, waves[0].result, "png")),
        "convergence": _sheets.convergence(parts.cases[:MOST_CASES]),
        "inputs": inputs(study, described, {} if compared else study.varied),
    }


def _blocks(blocks: Sequence[Table | str]) -> list[_sheets.Sheet | str]:
    shown: list[_sheets.Sheet | str] = []
    for block in blocks:
        if isinstance(block, str):
            shown.append(block)
            continue
        shown.append(_sheets.marked(replace(block, cells=block.cells[:MOST_CASES])))
        if len(block.cells) > MOST_CASES:
            shown.append(f"These are the first {MOST_CASES} cases; results.csv holds them all.")
    return shown


def _design(row: Row) -> dict[str, Any]:
    return {
        "row": row,
        "checks": row.verdict and _sheets.checks(row.verdict),
        "stresses": row.result and _sheets.stresses(row),
    }


def _template() -> jinja2.Template:
    def plain(value: Any) -> Any:
        return printable(value) if type(value) is str else value

    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, finalize=plain
    )
    environment.filters |= {"figure": _sheets.figure, "hours": _sheets.hours}
    page, style, script = (
        files(__package__).joinpath(name).read_text(encoding="utf-8")
        for name in ("page.html", "style.css", "histories.js")
    )
    return environment.from_string(page, {"style": Markup(style), "script": Markup(script)})
