"""How far the main study's results move with the mesh, the time step and the basis.

Prints the table in docs/model.md. Direct integration of the soft cams takes some minutes.
"""

import fea
from fea.knitting import Integration
from geometry import cams, needles

DESIGNS = {
    "Standard": (needles.Standard(), cams.Rigid()),
    "Slotted heel": (needles.SlottedHeel(), cams.Rigid()),
    "Thinned shank": (needles.ThinnedShank(), cams.Rigid()),
    "Wire loop": (needles.WireLoop(), cams.Rigid()),
    "Grooved bend": (needles.Standard(), cams.GroovedBend()),
    "Rubber-backed": (needles.Standard(), cams.RubberBacked()),
}


def changes(impact, reference):
    force = impact.peak_force / reference.peak_force - 1
    return f"{force:+.1%}, {impact.hook_stress / reference.hook_stress - 1:+.1%}"


def row(design):
    def impact(accuracy="normal", **integration):
        options = {"accuracy": accuracy, "fields": False, "estimate_error": False}
        return fea.analyse(*design, integration=Integration(**integration), **options).impact

    normal = fea.analyse(*design, fields=False)
    usual = normal.impact
    closer = impact(time_step=usual.time_step / 2, basis_size=2 * usual.basis_size)
    # Direct integration is slow, so it meets the reduced model on the draft mesh.
    direct = impact("draft", method="direct")
    reduced = impact("draft", basis_size=usual.basis_size)
    fine = fea.analyse(*design, accuracy="fine", fields=False, estimate_error=False)
    return [
        f"{normal.static.compliance_error:.1%}",
        f"{fine.static.compliance / normal.static.compliance - 1:+.1%}",
        changes(closer, usual),
        changes(direct, reduced),
        changes(fine.impact, usual),
        f"{usual.energy.imbalance:.2%}",
    ]


if __name__ == "__main__":
    print(
        "| Design | Compliance: error estimate | At `fine` | Force, hook: half step, double basis "
        "| Direct integration | At `fine` | Energy imbalance |"
    )
    print("|---" * 7 + "|")
    for name, design in DESIGNS.items():
        print("|", " | ".join([name, *row(design)]), "|", flush=True)
