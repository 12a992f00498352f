"""`knitfea new`: write a starter study."""

from importlib.resources import files
from pathlib import Path
from typing import Any

from fea.cli._command import command


def declare(commands: Any) -> None:
    add = command(commands, "new", _new, "write a commented starter study")
    add("file", type=Path, nargs="?", default=Path("study.toml"), help="default: study.toml")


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
