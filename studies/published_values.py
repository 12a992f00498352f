"""The evidence in docs/published-values.md: what each uncertain input does to each design."""

import warnings

import fea
from fea.knitting import Case
from fea.machines import KO2
from geometry import cams, materials, needles

warnings.simplefilter("ignore", fea.AdviceWarning)  # several readings lie outside the advice

STANDARD, SLOTTED = Case(needle=needles.Standard()), Case(needle=needles.SlottedHeel())
GROOVED, RUBBER = (STANDARD.replace(cam=cam()) for cam in (cams.GroovedBend, cams.RubberBacked))
CLAMPING = KO2.replace(clearance=0, friction=0, wall_stiffness=1e8)
LIGHT_STEEL = GROOVED.cam.material.replace(density=80)

DESIGNS = {
    "Standard": STANDARD,
    "Slotted heel": SLOTTED,
    "Thinned shank": Case(needle=needles.ThinnedShank()),
    "Wire loop": Case(needle=needles.WireLoop()),
    "Grooved bend": GROOVED,
    "Rubber-backed": RUBBER,
    "Ledge": Case(needle=needles.Ledge()),
    "Recessed ledge": Case(needle=needles.RecessedLedge()),
    "Two wire heels": Case(needle=needles.TwoWireHeels()),
    **{
        f"Insert of {polymer.name}": Case(needle=needles.PolymerInsert(insert_material=polymer))
        for polymer in (materials.TEXTOLITE, materials.PVC, materials.NYLON)
    },
}

# Changes to the rig, made for the standard needle and the slotted heel alike.
RIGS = {
    "As modelled": {},
    "Speed 0.9 m/s, as in the test": {"machine.speed": 0.9},
    "Clearance 0.02 mm": {"machine.clearance": 0.02},
    "Clearance 0.1 mm": {"machine.clearance": 0.1},
    "No friction": {"machine.friction": 0},
    "Friction 0.1": {"machine.friction": 0.1},
    "Friction 0.2": {"machine.friction": 0.2},
    "Walls 100 times softer": {"machine.wall_stiffness": 3500},
    "Back not held on the floor": {"machine.floor": "free"},
    "Shank clamped: no clearance, no friction, rigid walls": {"machine": CLAMPING},
    "No oil": {"machine.oil_damping": 0},
    "Half the oil": {"machine.oil_damping": 1e-4},
    "Twice the oil": {"machine.oil_damping": 4e-4},
    "Sprung gauge cam": {"cam": cams.SpringMount()},
}

# Changes to one design, set against the standard needle as modelled.
VARIANTS = {
    "Side slots end 1.8 mm above the back": SLOTTED.replace(**{"needle.slot_depth": 2.0}),
    "Side slots 3 mm deep": SLOTTED.replace(**{"needle.slot_depth": 3.0}),
    "Middle slot 5 mm deep": SLOTTED.replace(**{"needle.bridge_height": 1.5}),
    "Both, clearance 0.1 mm": SLOTTED.replace(
        **{"needle.slot_depth": 3.0, "needle.bridge_height": 1.5, "machine.clearance": 0.1}
    ),
    "Thinned, travel reversed": DESIGNS["Thinned shank"].replace(**{"machine.travel": "reverse"}),
    "Thinned, 0.3 m/s": DESIGNS["Thinned shank"].replace(**{"machine.speed": 0.3}),
    "Thinned, 1.2 m/s": DESIGNS["Thinned shank"].replace(**{"machine.speed": 1.2}),
    "Thinned, clamped": DESIGNS["Thinned shank"].replace(machine=CLAMPING),
    "Wire loop, clamped": DESIGNS["Wire loop"].replace(machine=CLAMPING),
    "Wire loop with one free leg": Case(needle=needles.OpenWireLoop()),
    "Grooved bend with 1% of its mass": GROOVED.replace(**{"cam.material": LIGHT_STEEL}),
    "Sheet cam with no slot": STANDARD.replace(cam=cams.PlainBend()),
    "Closed slot in a solid cam": STANDARD.replace(cam=cams.ClosedSlot()),
    "Rubber, no friction": RUBBER.replace(**{"machine.friction": 0}),
    "Rubber of 83 Shore A": RUBBER.replace(**{"cam.hardness": 83}),
    "Two wire heels, no friction": DESIGNS["Two wire heels"].replace(**{"machine.friction": 0}),
    "Two wire heels, clearance 0.15 mm": DESIGNS["Two wire heels"].replace(
        **{"machine.clearance": 0.15}
    ),
    "Insert of nylon, 30 mm long": DESIGNS[f"Insert of {materials.NYLON.name}"].replace(
        **{"needle.insert_length": 30}
    ),
}


def line(*cells):
    texts = (f"{c:.3g}" if isinstance(c, float) else "" if c is None else c for c in cells)
    print("|", " | ".join(texts), "|")


def describe(row):
    if row.failure:
        return line(row.name, row.failure)
    published, formula = row.result.published, row.result.formula
    static, impact, reduction = row.result.static, row.result.impact, row.load_reduction
    compliances = (published and published.compliance, formula.compliance, static.compliance)
    return line(
        row.name,
        *(value and 1000 * value for value in (*compliances, static.needle.axial)),
        static.drive_ratio,
        "jams" if impact.jammed else impact.peak_force,
        reduction.published,
        reduction.formula,
        reduction.fe_static,
        reduction.fe_impact,
        formula.hook_stress,
        impact.hook_stress,
        impact.rebound_speed,
    )


if __name__ == "__main__":
    print(
        "| Case | δ published, µm/N | δ formula | δ FE | Axial part | K by FE | Peak, N "
        "| n published | n formula | n static FE | n impact FE | Hook, formula, MPa | Hook, FE "
        "| Rebound, m/s |"
    )
    for row in fea.compare(DESIGNS | VARIANTS, fields=False):
        describe(row)
    for rig, changes in RIGS.items():
        pair = {f"{rig}: {name}": DESIGNS[name].replace(**changes) for name in list(DESIGNS)[:2]}
        study = fea.compare(pair, fields=False)
        for row in study:
            describe(row)
        if "cam" in changes:
            standard, slotted = (row.result.impact.stresses["mount"].stress for row in study)
            line(f"{rig}: ratio of the stresses in its mount", standard / slotted)
