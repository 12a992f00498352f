"""Findings as tables."""

from collections.abc import Mapping, Sequence

from fea.study._tables import Table
from fea.study._validation._finding import Finding

_NOTHING = "-"
_FAR_OFF = 1.5  # beyond this factor, a per cent says little


def overview(findings: Sequence[Finding]) -> Table:
    own = "quantity", "measured", "computed", "scatter", "off by", "low", "high", "agrees"
    headings = [("range" if name in ("low", "high") else "", name) for name in own]
    cells = [
        [
            each.name,
            _measured(each),
            _number(each.computed),
            _factor(each.scatter),
            _NOTHING if each.bound and each.agrees else _off_by(each.computed, each.measured),
            _number(each.low),
            _number(each.high),
            _agreement(each),
        ]
        for each in findings
    ]
    return Table(headings, cells, (0, len(own) - 1))


def curve(finding: Finding) -> Table:
    own = "beam's first frequency, kHz", "computed", "scatter", "off by"
    cells = [
        [f"{hertz / 1000:.1f}", _number(value), _factor(scatter), _off_by(value, finding.measured)]
        for hertz, value, scatter in finding.curve
    ]
    return Table([("", name) for name in own], cells, (), f"{finding.name}: {_measured(finding)}")


def trials(findings: Sequence[Finding], weakest: Mapping[str, str]) -> Table:
    """`weakest` gives the standard needle's weakest place in each trial."""
    tried = [each for each in findings if each.trials]
    changes = list(tried[0].trials)
    cells = [[each.name, *map(_number, each.trials.values())] for each in tried]
    cells.append(["Standard needle's weakest place", *(weakest.get(c, _NOTHING) for c in changes)])
    headings = [("", name) for name in ("quantity", *changes)]
    return Table(headings, cells, title="With one input changed")


def series(findings: Sequence[Finding]) -> Table:
    cells = [[e.name, _number(e.computed), _off_by(e.computed, e.measured)] for e in findings]
    headings = [("", name) for name in ("quantity", "computed", "off by")]
    return Table(headings, cells, title="The bars by theory, with no mesh")


def _agreement(finding: Finding) -> str:
    if finding.by_chance:
        return "yes, may be chance"
    return "yes" if finding.agrees else "no default" if finding.curve else "NO"


def _measured(finding: Finding) -> str:
    margin = f" ± {finding.margin:g}" * bool(finding.margin)
    return f"{finding.bound or ''} {_number(finding.measured)}{margin}".strip()


def _number(value: float | None) -> str:
    return _NOTHING if value is None else f"{value:.3g}"


def _factor(scatter: float | None) -> str:
    return _NOTHING if scatter is None else f"×{scatter:.2f}"


def _off_by(computed: float | None, measured: float) -> str:
    if not computed:
        return _NOTHING
    ratio = computed / measured
    if 1 / _FAR_OFF < ratio < _FAR_OFF:
        return f"{ratio - 1:+.1%}"
    return f"{ratio:.3g}× high" if ratio > 1 else f"{1 / ratio:.3g}× low"
