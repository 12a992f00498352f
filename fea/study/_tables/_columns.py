"""The numbers that a study tabulates, each with its name, its unit and its place in a row."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from fea.knitting import Fatigue
from fea.study._tables._row import Row, finished_impact
from geometry import InputError, unknown_name

_ROUTES = {
    "published": "published",
    "measured": "measured",
    "formula": "formula",
    "fe": "FE",
    "fe_error": "FE error",
    "fe_static": "static FE",
    "fe_impact": "transient FE",
    "": "",
}


@dataclass(frozen=True)
class Column:
    """`read` gives None where the value does not apply. An `illustrative` one is starred."""

    quantity: str
    route: str
    unit: str
    read: Callable[[Row], Any]
    form: str = ".4g"
    illustrative: Callable[[Row], Any] = field(default=lambda _: False)

    @property
    def name(self) -> str:
        return f"{self.quantity}_{self.route}" if self.route else self.quantity

    @property
    def title(self) -> str:
        """The name with its unit, for pandas and CSV."""
        return f"{self.name} [{self.unit}]" if self.unit else self.name

    @property
    def heading(self) -> tuple[str, str]:
        """What is shown, and by which route."""
        words = self.quantity if "." in self.quantity else self.quantity.replace("_", " ")
        return words, _ROUTES[self.route]


def _at(path: str, start: Callable[[Row], Any] = lambda row: row) -> Callable[[Row], Any]:
    def read(row: Row) -> Any:
        value = start(row)
        for name in path.split("."):
            value = None if value is None else getattr(value, name)
        return value

    return read


def _impact(row: Row) -> Any:
    return row.result and finished_impact(row.result)


def _least_margin(row: Row) -> float | None:
    return min(check.margin for check in row.verdict.checks) if row.verdict else None


def weakest(row: Row) -> tuple[str, Fatigue] | None:
    """The place with the shortest fatigue life."""
    places = row.verdict.life.fatigue.items() if row.verdict else ()
    return min(places, key=lambda place: place[1].hours, default=None)


def _fatigue(name: str) -> Callable[[Row], Any]:
    return _at(name, lambda row: (place := weakest(row)) and place[1])


RESULT_COLUMNS = {
    column.name: column
    for column in (
        *(
            Column("load_reduction", route, "", _at(f"load_reduction.{route}"), ".2f")
            for route in ("published", "measured", "formula", "fe_static", "fe_impact")
        ),
        Column("peak_force", "formula", "N", _at("result.formula.peak_force"), ".1f"),
        Column("peak_force", "fe_static", "N", _at("result.static.peak_force"), ".1f"),
        Column("peak_force", "fe_impact", "N", _at("peak_force", _impact), ".1f"),
        Column("compliance", "formula", "mm/N", _at("result.formula.compliance"), ".3e"),
        Column("compliance", "fe", "mm/N", _at("result.static.compliance"), ".3e"),
        Column("compliance", "fe_error", "", _at("result.static.compliance_error"), ".1%"),
        Column("hook_stress", "formula", "MPa", _at("result.formula.hook_stress"), ".0f"),
        Column("hook_stress", "fe_impact", "MPa", _at("hook_stress", _impact), ".0f"),
        Column("mass", "", "kg", _at("result.static.mass"), ".3e"),
        Column(
            "speed_limit",
            "",
            "m/s",
            _at("speed_limit.speed"),
            ".3g",
            _at("speed_limit.illustrative"),
        ),
        Column("fatigue_life", "", "h", _fatigue("hours"), ".2g", _fatigue("illustrative")),
        Column("survival", "", "", _fatigue("survival"), ".1%", _fatigue("illustrative")),
        Column("cam_life", "", "h", _at("verdict.life.cam_life"), ".3g"),
        Column("contact_shear", "", "MPa", _at("verdict.life.contact_shear"), ".0f"),
        Column("margin", "", "", _least_margin, "+.0%"),
    )
}

# The FE routes to each quantity, the most complete first.
_BEST = {
    "load_reduction": ("fe_impact", "fe_static"),
    "peak_force": ("fe_impact", "fe_static"),
    "compliance": ("fe",),
    "hook_stress": ("fe_impact",),
}


def result_column(name: str, *, impact: bool) -> Column:
    """Look up a column. A bare quantity is its transient value if there is an `impact`."""
    if name in _BEST:
        name = f"{name}_{_BEST[name][0 if impact else -1]}"
    if name not in RESULT_COLUMNS:
        raise InputError(unknown_name("column", name, [*RESULT_COLUMNS, *_BEST]))
    return RESULT_COLUMNS[name]


def parameter_column(name: str, unit: str) -> Column:
    """The values that a varied parameter took."""
    return Column(name, "", unit, lambda row: row.parameters.get(name), ".5g")
