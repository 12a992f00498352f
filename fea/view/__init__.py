"""The viewer, the charts and the report. They read results, and compute none."""

import os
from pathlib import Path
from typing import TYPE_CHECKING

from fea.view._plot import describe_views as describe_views, plot
from fea.view._screen import warm_up as warm_up
from fea.view._subjects import find_subject as find_subject

if TYPE_CHECKING:
    from fea.study import Study

__all__ = ["plot", "write_report"]


def write_report(study: "Study", path: str | os.PathLike[str]) -> None:
    """Write a comparison, sweep, search or tolerance study as one HTML file that works offline.

    With no graphics, the report says why its stress pictures are missing, and so does an
    `AdviceWarning`.
    """
    from fea.view._report import write_page

    write_page(study, Path(path))
