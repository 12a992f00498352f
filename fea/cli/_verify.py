"""`knitfea verify`: solve the benchmarks."""

import dataclasses
import json
from typing import Any

from fea.cli._command import DONE, FAILED, command


def declare(commands: Any) -> None:
    command(
        commands,
        "verify",
        _verify,
        "solve the benchmarks, and compare with their references",
        as_json=True,
    )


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
    return DONE if all(check.passed for check in checks) else FAILED
