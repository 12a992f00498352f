"""Describe every public name, member, argument and flag, one to a line.

`python tests/release/interface.py > tests/release/interface.txt` records a release.
"""

import argparse
import dataclasses
import importlib
import inspect
import pkgutil
import re


def public_modules():
    yield from (packages := ["fea", "geometry"])
    for package in packages:
        for name in _submodules(package):
            if "._" not in name:
                yield name


def _submodules(package):
    for found in pkgutil.iter_modules(importlib.import_module(package).__path__, f"{package}."):
        yield found.name
        if found.ispkg and "._" not in found.name:
            yield from _submodules(found.name)


def _default(value):
    """A default that is an object may gain fields, so only its type is held."""
    if isinstance(value, tuple):
        return f"({', '.join(map(_default, value))})"
    if isinstance(value, float):
        return f"{value:.10g}"
    return repr(value) if value is None or isinstance(value, int | str) else type(value).__name__


def _arguments(name, function):
    try:
        parameters = inspect.signature(function).parameters.values()
    except ValueError:
        return
    for place, each in enumerate(parameters):
        if each.kind in (each.VAR_KEYWORD, each.VAR_POSITIONAL):
            yield f"{name}({each.kind.description})"
            continue
        yield f"{name}({each.name})"
        if each.kind is not each.KEYWORD_ONLY:
            yield f"{name}({each.name} at {place})"
        if each.default is each.empty:
            yield f"{name}({each.name}) is required"
        else:
            yield f"{name}({each.name}={_default(each.default)})"


def _members(name, cls, reached):
    yield from _arguments(name, cls)
    fields = [field.name for field in dataclasses.fields(cls)] if _is_record(cls) else []
    inherited = {*dir(dict), *dir(Exception)} if issubclass(cls, dict | Exception) else set()
    for member in sorted({*dir(cls), *fields, *getattr(cls, "__optional_keys__", ())} - inherited):
        if not member.startswith("_"):
            yield f"{name}.{member}"
            if inspect.isroutine(value := getattr(cls, member, None)) and callable(value):
                yield from _arguments(f"{name}.{member}", value)
                reached.append(getattr(value, "__annotations__", {}).get("return"))
    reached += [field.type for field in dataclasses.fields(cls)] if fields else []


def _is_record(value):
    return inspect.isclass(value) and dataclasses.is_dataclass(value)


def _names():
    reached, seen = [], set()
    for module in map(importlib.import_module, public_modules()):
        for short in module.__all__:
            name, value = f"{module.__name__}.{short}", getattr(module, short)
            yield name
            if inspect.isclass(value):
                seen.add(value)
                yield from _members(name, value, reached)
            elif inspect.isroutine(value):
                yield from _arguments(name, value)
                reached.append(getattr(value, "__annotations__", {}).get("return"))
    # A result's parts have no public name, but programs read their members all the same.
    while reached:
        hint = reached.pop()
        reached += getattr(hint, "__args__", ())
        if _is_record(hint) and hint not in seen:
            seen.add(hint)
            stored = f"{hint.__module__.partition('._')[0]}:{hint.__name__}"
            yield from (line for line in _members(stored, hint, reached) if "(" not in line)


def _flags():
    from fea.cli._main import _parser

    (commands,) = (a for a in _parser()._actions if isinstance(a, argparse._SubParsersAction))
    for command, parser in commands.choices.items():
        for action in parser._actions:
            for flag in action.option_strings or [action.dest]:
                yield f"knitfea {command} {flag}"
                yield from (f"knitfea {command} {flag} {choice}" for choice in action.choices or ())
                if action.required:
                    yield f"knitfea {command}({flag}) is required"


def describe():
    return {re.sub(r"\(self\b.*", "(self)", line) for line in (*_names(), *_flags())}


if __name__ == "__main__":
    print("\n".join(sorted(describe())))
