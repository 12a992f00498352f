"""How far the main study's results move with the mesh, the time step and the basis.

Prints the two tables of accuracy in docs/model.md. It takes about 15 minutes of one core.
"""

import warnings
from pathlib import Path

import fea
from fea.knitting import Integration
from fea.study import read_file

warnings.simplefilter("ignore", fea.AdviceWarning)

CASES = read_file(Path(__file__).with_name("five_designs.toml")).keywords["designs"]


def solve(case, accuracy, analyses, estimate_error=False, **integration):
    return fea.analyse(
        case.needle,
        case.cam,
        accuracy=accuracy,
        analyses=analyses,
        integration=Integration(**integration),
        estimate_error=estimate_error,
        fields=False,
    )


def moved(normal, fine, error):
    return f"{float(f'{normal:.3g}'):g} ± {error:.1%}; {fine / normal - 1:+.1%}"


def stresses(normal, fine):
    peaks = ((normal.stresses[place], fine.stresses[place]) for place in ("heel_root", "hook"))
    return [moved(ours.stress, finer.stress, ours.error) for ours, finer in peaks]


def in_service(normal, fine):
    return [
        moved(normal.peak_force, fine.peak_force, normal.peak_force_error),
        *stresses(normal, fine),
        f"{normal.feeds}; {fine.feeds}",
        f"{normal.energy.imbalance:.2%}",
    ]


def rows(case):
    """The cells for the reference blow, and those for service."""
    normal = solve(case, "normal", ("impact", "service"), estimate_error=True)
    blow = normal.impact
    closer = solve(
        case, "normal", "impact", time_step=blow.time_step / 2, basis_size=2 * blow.basis_size
    ).impact
    fine = solve(case, "fine", ("impact", "service"))
    compliances = 1000 * normal.static.compliance, 1000 * fine.static.compliance
    in_blow = [
        moved(*compliances, normal.static.compliance_error),
        f"{blow.peak_force:.3g}; {fine.impact.peak_force / blow.peak_force - 1:+.1%}",
        *stresses(blow, fine.impact),
        f"{closer.peak_force / blow.peak_force - 1:+.1%}; "
        f"{closer.hook_stress / blow.hook_stress - 1:+.1%}",
        f"{blow.energy.imbalance:.2%}",
    ]
    return in_blow, in_service(normal.service, fine.service)


BLOW = "δ, µm/N | Peak force, N | Heel root, MPa | Hook, MPa | Half step, double basis: force; hook"
SERVICE = "Peak force, N | Heel root, MPa | Hook, MPa | Feeds"

if __name__ == "__main__":
    tables = zip(*map(rows, CASES.values()), strict=True)
    for heading, table in zip((BLOW, SERVICE), tables, strict=True):
        print(f"\n| Design | {heading} | Energy imbalance |")
        print("|---" * (heading.count("|") + 3) + "|")
        for name, cells in zip(CASES, table, strict=True):
            print("|", " | ".join([name, *cells]), "|")
