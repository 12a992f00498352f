"""The `knitfea` command. Each subcommand imports what it needs, so that help is instant."""

import argparse
import dataclasses
import io
import json
import os
import sys
import warnings
from collections.abc import Sequence
from contextlib import suppress
from importlib.resources import files
from pathlib import Path
from typing import Any

__all__ = ["main"]

_DONE, _FAILED, _BAD_INPUT, _INTERRUPTED = 0, 1, 2, 130
_PIECES = ("heel", "feature", "cam-feature")


def main(arguments: Sequence[str] | None = None) -> int:
    """Return the exit status: 0 done, 1 an analysis failed, 2 bad input, 130 interrupted."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    options = vars(_parser().parse_args(arguments))
    from geometry import AdviceWarning, AnalysisError, InputError

    with warnings.catch_warnings():
        warnings.simplefilter("default", AdviceWarning)
        warnings.showwarning = lambda message, *_, **__: _tell(f"warning: {message}")
        try:
            return int(options.pop("command")(**options) or _DONE)
        except InputError as error:
            _tell(f"error: {error}")
            return _BAD_INPUT
        except BrokenPipeError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return _FAILED
        except (AnalysisError, OSError) as error:
            _tell(f"failed: {error}")
            return _FAILED
        except KeyboardInterrupt:
            _tell("stopped. Finished cases are kept: the same command goes on from there.")
            return _INTERRUPTED


def _tell(message: str) -> None:
    from fea._base import printable

    print("knitfea:", "\n  ".join(map(printable, message.split("\n  "))), file=sys.stderr)


def _run(file: Path, out: Path, accuracy: Any, store: Path | None, **options: Any) -> None:
    from fea._base import printable
    from fea.study import STORE_FOLDER, STORE_VARIABLE, read_file
    from geometry import InputError

    call = read_file(file, accuracy)
    try:
        out.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the folder {out}: {error.strerror}") from None
    store = store or Path(os.environ.get(STORE_VARIABLE) or out / STORE_FOLDER)
    study = call(store=store, **{key: value for key, value in options.items() if value is not None})
    try:
        study.save(out)
    finally:
        with suppress(BrokenPipeError):  # a reader such as `head` must not cost the report
            print(study, flush=True)
    from fea.view import write_report

    write_report(study, out / "report.html")
    print(f"\nResults and report.html are in {printable(str(out))}")
    study._raise_failures()


def _designs(kind: str | None, as_json: bool) -> None:
    from fea._base import folded
    from geometry import InputError, describe, unknown_name

    designs = describe()
    if kind:
        known = designs + describe(_PIECES)
        if not (designs := [design for design in known if design["kind"] == folded(kind)]):
            raise InputError(unknown_name("kind", kind, {design["kind"] for design in known}))
    if as_json:
        print(json.dumps(designs, indent=1))
        return
    for design in designs + ([] if kind else describe(_PIECES)):
        print(f"{design['kind']} ({design['part']}): {design['summary']}")
        for name, about in design["parameters"].items():
            print(f"    {name:<28}{_value_and_range(about):<42}{about['meaning']}")
        print()


def _value_and_range(about: dict[str, Any]) -> str:
    default = about["default"]
    text = f"{default:.4g} {about['unit']}" if type(default) in (int, float) else default or "-"
    advised = ["advised {:.4g} to {:.4g}".format(*about["advised"])] if about["advised"] else []
    choices = [" | ".join(about["choices"])] if about["choices"] else []
    return ", ".join([str(text).strip(), *advised, *choices, *["assumed"] * about["assumed"]]) + " "


def _inspect(file: Path, as_json: bool, layers: list[str] | None, **options: Any) -> None:
    from fea._base import printable
    from fea.mesh import inspect

    found = inspect(file, layers=tuple(layers or ()), **options)
    lines = json.dumps(dataclasses.asdict(found)) if as_json else str(found)
    print("\n".join(map(printable, lines.split("\n"))))


def _verify(as_json: bool) -> int:
    from fea.solve import verify

    checks = verify()
    width = max(len(check.name) for check in checks)
    if as_json:
        print(json.dumps([dataclasses.asdict(check) for check in checks], indent=1))
    else:
        print(f"{'case':<{width}}{'reference':>12}{'computed':>12}{'error':>9}{'tolerance':>11}")
        for check in checks:
            print(
                f"{check.name:<{width}}{check.reference:>12.5g}{check.computed:>12.5g}"
                f"{check.computed / check.reference - 1:>+9.2%}{check.tolerance:>11.1%}"
                f"  {'passes' if check.passed else 'FAILS'}"
            )
    return _DONE if all(check.passed for check in checks) else _FAILED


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


def _new(file: Path) -> None:
    from fea._base import printable
    from geometry import InputError

    starter = files("fea").joinpath("study", "_files", "starter.toml").read_text(encoding="utf-8")
    if file.exists():
        raise InputError(f"{file} exists already: give another name")
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(starter, encoding="utf-8")
    except OSError as error:
        raise InputError(f"cannot write {file}: {error.strerror}") from None
    print(printable(f"Wrote {file}. Run it with: knitfea run {file} --out results"))


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="knitfea",
        description="Compliance and impact of knitting needles and cams, by FE and by formula.",
        epilog="Exit status: 0 done, 1 an analysis failed, 2 bad input.",
    )
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(function: Any, summary: str, *, as_json: bool = False) -> Any:
        inner = commands.add_parser(function.__name__[1:], help=summary, description=summary)
        inner.set_defaults(command=function)
        if as_json:
            inner.add_argument("--json", dest="as_json", action="store_true", help="print JSON")
        return inner.add_argument

    add = command(_new, "write a commented starter study")
    add("file", type=Path, nargs="?", default=Path("study.toml"), help="default: study.toml")
    add = command(_run, "run a study file, and save its results and report")
    add("file", type=Path, metavar="STUDY.toml")
    add("--out", type=Path, default=Path("results"), metavar="DIR", help="default: results")
    add("--accuracy", choices=("draft", "normal", "fine"), help="instead of the file's")
    add("--workers", type=int, metavar="N", help="local processes; default: one for each core")
    add("--scheduler", metavar="ADDRESS", help="run the cases on this Dask scheduler")
    add("--store", type=Path, metavar="DIR", help="finished cases; default: .knitfea in --out")
    add("--timeout", type=float, metavar="SECONDS", help="stop a case after this time")
    add("--quiet", dest="progress", action="store_false", help="print no progress")
    add = command(_view, "show saved results in a window")
    add("folder", type=Path, metavar="DIR")
    add("--to", type=Path, metavar="FILE", help="write a picture instead")
    add("--view", metavar="NAME", help="what to show")
    add("--field", metavar="NAME", help="the field that colours the parts")
    add("--design", dest="designs", action="append", metavar="NAME", help="may be repeated")
    add = command(_designs, "list the kinds of design with their parameters", as_json=True)
    add("kind", nargs="?", help="show this one alone")
    add = command(_inspect, "print a CAD or mesh file's size, volume and regions", as_json=True)
    add("file", type=Path, metavar="FILE")
    add("--unit", help="the file's length unit, where it states none")
    add("--thickness", type=float, metavar="MM", help="of the sheet, for a DXF outline")
    add("--layer", dest="layers", action="append", metavar="NAME", help="read only this DXF layer")
    command(_verify, "solve the benchmarks, and compare with their references", as_json=True)
    return parser
