"""Every benchmark, in order."""

from dataclasses import replace

from fea.solve._verification._check import Check

_MESHES = {"tetra10": "tetrahedra", "hexahedron20": "hexahedra"}


def verify() -> list[Check]:
    """Solve every benchmark, on tetrahedra and on hexahedra, and set each beside its reference."""
    from fea.solve._verification import _beams, _plates, _rubber, _waves

    cases = (
        _plates.elliptic_membrane,
        _plates.thick_plate,
        _plates.tapered_membrane,
        _beams.straight_beam,
        _beams.curved_beam,
        _beams.twisted_beam,
        _beams.torsion,
        _rubber.cooks_membrane,
        _rubber.bonded_disc,
        _waves.bar_on_wall,
        _waves.bar_through_spring,
        _waves.stepped_bar,
    )
    return [
        replace(check, name=f"{check.name} ({label})")
        for cell_type, label in _MESHES.items()
        for case in cases
        for check in case(cell_type)
    ]
