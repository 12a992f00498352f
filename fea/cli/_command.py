"""What every subcommand shares."""

from collections.abc import Callable
from typing import Any

DONE, FAILED, BAD_INPUT, INTERRUPTED = 0, 1, 2, 130


def command(
    commands: Any, name: str, function: Callable[..., Any], summary: str, *, as_json: bool = False
) -> Any:
    """Add a subcommand, and return the function that adds its arguments."""
    inner = commands.add_parser(name, help=summary, description=summary)
    inner.set_defaults(command=function)
    if as_json:
        inner.add_argument("--json", dest="as_json", action="store_true", help="print JSON")
    return inner.add_argument
