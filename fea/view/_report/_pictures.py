"""The report's pictures and charts, as addresses that hold the data itself."""

import base64
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from fea.study import Row
from fea.view._base import MOST_SHOWN
from fea.view._charts import render
from fea.view._scenes import Look, Panel, compose, impact_panel, static_panel, titled
from fea.view._screen import picture
from geometry import AnalysisError

_DESIGN_SIZE = (1100, 470)


def chart(draw: Callable[..., None], subject: Any, form: str = "svg") -> str:
    kind = "svg+xml" if form == "svg" else form
    return _address(kind, render(lambda figure: draw(figure, subject), form))


def _address(kind: str, content: bytes) -> str:
    return f"data:image/{kind};base64,{base64.b64encode(content).decode()}"


@contextmanager
def stress_pictures(rows: Sequence[Row]) -> Iterator[Mapping[str | None, Future[str]]]:
    """Start a picture of each design by name, and under None one of several side by side.

    The child process draws while the caller goes on. Once a picture fails, the rest are not tried.
    """
    rows = [row for row in rows if row.result and row.result.arrangement]
    failures: list[AnalysisError] = []

    def draw(shown: Sequence[Row]) -> str:
        if failures:
            raise failures[0]
        impact = all(row.result and row.result.impact for row in shown)
        panels = [_panel(row, impact=impact) for row in shown]
        if len(shown) == 1:
            panels = [replace(panels[0], title="", alert="")]
        look: Look = {"field": "envelope" if impact else "von_mises"}
        try:
            size = _DESIGN_SIZE if len(shown) == 1 else None
            return _address("webp", picture(compose(panels, look), size, "WEBP"))
        except AnalysisError as failure:
            failures.append(failure)
            raise

    groups: dict[str | None, Sequence[Row]] = {row.name: [row] for row in rows}
    if len(rows) > 1:
        groups[None] = rows[:MOST_SHOWN]
    pool = ThreadPoolExecutor(1)
    try:
        yield {name: pool.submit(draw, group) for name, group in groups.items()}
    finally:
        pool.shutdown(cancel_futures=True)


def _panel(row: Row, *, impact: bool) -> Panel:
    assert row.result
    return titled((impact_panel if impact else static_panel)(row.result), row)
