"""Every kind of design that the package offers, with its parameters. Needs no gmsh."""

import dataclasses
import inspect
import math
from importlib import import_module
from typing import Any

from geometry._errors import InputError, unknown_name
from geometry._parameters import Checked, specifications
from geometry._proportions import Sizes
from geometry.materials import Material

_PACKAGES = {
    "needle": "geometry.needles",
    "cam": "geometry.cams",
    "spring": "geometry.springs",
    "heel": "geometry.needles.heels",
    "feature": "geometry.needles.features",
    "cam-feature": "geometry.cams.features",
}


def kinds(part: str) -> dict[str, type[Any]]:
    """The classes of a "needle", "cam", "spring", "heel", "feature" or "cam-feature", by kind."""
    if part not in _PACKAGES:
        raise InputError(unknown_name("part", part, _PACKAGES))
    package = import_module(_PACKAGES[part])
    exported = (getattr(package, name) for name in package.__all__)
    return {
        vars(item)["kind"]: item
        for item in exported
        if inspect.isclass(item) and "kind" in vars(item) and getattr(item, "part", None) == part
    }


def describe(parts: tuple[str, ...] = ("needle", "cam", "spring")) -> list[dict[str, Any]]:
    """Each kind with its summary and parameters, as plain data that JSON can hold.

    A nested parameter has the dotted name that `replace` takes. Where a default or an advised
    range is a proportion, it is given for the default size.
    """
    return [
        {
            "kind": kind,
            "part": part,
            "summary": " ".join((inspect.getdoc(design) or "").split("\n\n")[0].split()),
            "parameters": _parameters(design),
        }
        for part in parts
        for kind, design in kinds(part).items()
    ]


def _parameters(design: type[Any]) -> dict[str, dict[str, Any]]:
    fields = dataclasses.fields(design)
    if any(f.default is f.default_factory is dataclasses.MISSING for f in fields):
        return _describe_fields(design, {})
    example = design()
    return _describe_fields(example, example._lengths())


def _describe_fields(owner: Any, lengths: dict[str, float]) -> dict[str, dict[str, Any]]:
    """Describe an instance, or a class that cannot be made without arguments."""
    specified = dict(specifications(owner))
    sizes = Sizes(owner, lengths) if isinstance(owner, Checked) else None
    described = {}
    for field in dataclasses.fields(owner):
        name, value = field.name, getattr(owner, field.name, None)
        if specification := specified.get(name):
            advised = specification.advised or (sizes.advised.get(name) if sizes else None)
            described[name] = _entry(
                default=sizes.get(name, value) if sizes else value,
                unit=specification.unit,
                meaning=specification.meaning,
                minimum=specification.minimum,
                maximum=specification.maximum if math.isfinite(specification.maximum) else None,
                advised=list(advised) if advised else None,
                choices=list(specification.choices),
                assumed=specification.assumed,
            )
        elif isinstance(value, Material):
            described[name] = _entry(default=value.name, meaning="a material")
        elif isinstance(value, Checked):
            inner = _describe_fields(value, lengths)
            described |= {f"{name}.{key}": entry for key, entry in inner.items()}
        else:
            plain = value if isinstance(value, str | bool | int | float) else None
            described[name] = _entry(default=plain, meaning=name.replace("_", " "))
    return described


def _entry(**known: Any) -> dict[str, Any]:
    blank: dict[str, Any] = dict.fromkeys(
        ("default", "unit", "meaning", "minimum", "maximum", "advised")
    )
    return blank | {"unit": "", "choices": [], "assumed": False} | known
