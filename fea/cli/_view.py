"""`knitfea view`: show saved results."""

import warnings
from pathlib import Path
from typing import Any

from fea.cli._command import command


def declare(commands: Any) -> None:
    add = command(commands, "view", _view, "show saved results in a window")
    add("folder", type=Path, metavar="DIR")
    add("--to", type=Path, metavar="FILE", help="write a picture instead")
    add("--view", metavar="NAME", help="what to show")
    add("--field", metavar="NAME", help="the field that colours the parts")
    add("--design", dest="designs", action="append", metavar="NAME", help="may be repeated")


def _view(folder: Path, **options: Any) -> None:
    from fea.study import load
    from fea.view import plot
    from geometry import AdviceWarning, AnalysisError

    study = load(folder)
    with warnings.catch_warnings():
        # A script may go on without its picture, but this command has nothing else to do.
        warnings.filterwarnings("error", ".*no screen", AdviceWarning)
        try:
            plot(study, **{key: value for key, value in options.items() if value is not None})
        except AdviceWarning as reason:
            raise AnalysisError(str(reason)) from None
