"""The template, filled in and written."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from importlib.resources import files
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup

from fea._base import printable
from fea.study import Row, Study, Table, report_mark, require_replaceable
from fea.view._base import MOST_SHOWN, service_of, store
from fea.view._charts import by_place, load_reductions, wave_diagram
from fea.view._report import _sheets
from fea.view._report._contents import MOST_CASES, Contents, contents
from fea.view._report._histories import blow_histories, feed_histories
from fea.view._report._inputs import inputs
from fea.view._report._models import Shown, models, shown_in_3d
from fea.view._report._pictures import chart, side_by_side
from geometry import AnalysisError, warn_user

_MOST_NOTES = 40


def write_page(study: Study, path: Path) -> None:
    require_replaceable([path])  # before the work as well
    store_page(*page_of(study), path)


def page_of(study: Study) -> tuple[str, str]:
    """The page, and why its pictures are missing if they are."""
    parts = contents(study)
    shown = list(shown_in_3d(parts.designs))
    # The child process draws while the charts are made here.
    pool = ThreadPoolExecutor(1)
    drawing = pool.submit(side_by_side, shown)
    pool.shutdown(wait=False)
    context = _context(study, parts, shown)
    try:
        picture, missing = drawing.result(), ""
    except AnalysisError as error:
        picture, missing = None, f"The report's stress pictures are missing: {error}"
    return _template().render(**context, picture=picture, missing=missing), missing


def store_page(page: str, missing: str, path: Path) -> None:
    require_replaceable([path])
    store(path, page.encode(errors="backslashreplace"))
    if missing:
        warn_user(missing)


def _context(study: Study, parts: Contents, shown: Sequence[Shown]) -> dict[str, Any]:
    compared = parts.compared
    waves = [r for r in parts.curves if r.result and r.result.impact and r.result.impact.wave]
    served = [r for r in parts.curves if r.result and r.result.service][:MOST_SHOWN]
    notes = study.notes()
    if len(notes) > _MOST_NOTES:
        notes[_MOST_NOTES:] = [f"results.json holds {len(notes) - _MOST_NOTES} more notes."]
    # A sweep's cases differ only in what it varies, which their table gives.
    described = parts.cases if compared else [row for row in parts.cases if row.case][:1]
    packed, left_out = models(shown, len(parts.designs))
    return {
        "study": study,
        "mark": report_mark(study),
        "parts": parts,
        "machines": study._machines(),
        "notes": notes,
        "charts": [chart(draw, study) for draw in parts.charts],
        "blocks": _blocks(parts.blocks, outcomes=True),
        "ranking": compared and _sheets.ranking(compared),
        "routes": compared and _blocks(compared._blocks(), outcomes=False),
        "routes_chart": compared and len(compared) > 1 and chart(load_reductions, compared),
        "designs": [_design(row) for row in parts.designs],
        "models": packed,
        "left_out": left_out,
        "feeds": feed_histories(parts.curves),
        "places": served and chart(by_place, {r.name: service_of(r.result) for r in served}),
        "service": _sheets.service(parts.cases[:MOST_CASES]),
        "histories": blow_histories(parts.curves),
        "wave": waves and (waves[0].name, chart(wave_diagram, waves[0].result, "png")),
        "convergence": _sheets.convergence(parts.cases[:MOST_CASES]),
        "inputs": inputs(study, described, {} if compared else study.varied),
    }


def _blocks(blocks: Sequence[Table | str], *, outcomes: bool) -> list[_sheets.Sheet | str]:
    """With `outcomes`, the first table that has the checks keeps them."""
    shown: list[_sheets.Sheet | str] = []
    for block in blocks:
        if isinstance(block, str):
            shown.append(block)
            continue
        sheet = _sheets.marked(replace(block, cells=block.cells[:MOST_CASES]), outcomes=outcomes)
        outcomes &= ("", "checks") not in sheet.headings
        shown += [sheet] * (len(sheet.headings) > 1)
        if len(block.cells) > MOST_CASES:
            shown.append(f"These are the first {MOST_CASES} cases; results.csv holds them all.")
    return shown


def _design(row: Row) -> dict[str, Any]:
    return {
        "row": row,
        "checks": row.verdict and _sheets.checks(row.verdict),
        "stresses": _sheets.stresses(row),
    }


def _template() -> jinja2.Template:
    def plain(value: Any) -> Any:
        return printable(value) if type(value) is str else value

    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, finalize=plain
    )
    environment.filters |= {"figure": _sheets.figure, "hours": _sheets.hours}
    texts = {
        name.partition(".")[0]: files(__package__).joinpath(name).read_text(encoding="utf-8")
        for name in ("page.html", "style.css", "histories.js", "raster.js", "model.js")
    }
    page = texts.pop("page")
    inlined = {name: Markup(text) for name, text in texts.items()}
    return environment.from_string(page, {"inlined": inlined, "signs": _sheets.SIGNS})
