"""The figures of docs/drive.md: the published quantities by formula, and five springs by FE."""

from fea import drive, formulas
from fea.formulas import Drive, DrivenMass
from geometry.springs import Helix, Leaf, SplitSleeve

TAKE_DOWN = DrivenMass(name="take-down", inertia=0.026, stiffness=470, resistance=4.4)
KNITTING = DrivenMass(name="knitting", inertia=0.021, stiffness=3_500, resistance=17.7)
SPRINGS = [
    Leaf(),
    Leaf(length=50, width=10, thickness=2),
    SplitSleeve(width=2),
    SplitSleeve(),
    Helix(),
]


def show(label, *values):
    print(f"{label}:", ", ".join(f"{value:.5g}" for value in values))


def runs():
    braked = Drive(
        motor_inertia=0.025, masses=(TAKE_DOWN, KNITTING.replace(driver="take-down", inertia=0.015))
    )
    show("Braking: frequencies", *braked.frequencies)
    for name, load in braked.braking(torque=50.85, angular_speed=100).loads.items():
        show(f"Braking, {name}: mean, modal peak, peak", load.mean, load.modal_peak, load.peak)

    starts = {f"KO-2 at {torque} N·m": (drive.KO2, torque) for torque in (48.6, 26.52)}
    for first, second in ((6.25, 33.3), (8.33, 25)):
        masses = TAKE_DOWN.replace(stiffness=first), KNITTING.replace(stiffness=second)
        starts[f"Springs of {first} and {second}"] = Drive(motor_inertia=0.038, masses=masses), 26.5
    for label, (machine, torque) in starts.items():
        for name, load in machine.start_up(torque=torque, angular_speed=100).loads.items():
            ratios = (value / load.static for value in (load.peak, load.modal_peak, load.mean))
            show(f"{label}, {name}: peak, modal peak and mean over static", *ratios)


def sizing():
    pack = drive.SleeveCoupling().formula(26.52)
    show("Sleeves: forces, stresses", *pack.forces, *pack.stresses)
    for coupling, torque, together in (
        (drive.RadialLeafCoupling(), 2.5, 3),
        (drive.AdjustableLeafCoupling(), 48.6, 6),
    ):
        leaf = {name: getattr(coupling.leaf, name) for name in ("length", "width", "thickness")}
        force = together * coupling.formula(torque).forces[0]
        needed = formulas.leaves_needed(force=force, allowed_stress=1_300, **leaf)
        rate = formulas.cantilever_stiffness(youngs_modulus=220_000, **leaf)
        show(f"{type(coupling).__name__}: leaf's stiffness, force, leaves", rate, force, needed)
    show("Three radial leaves at 6.14 N·m", *drive.RadialLeafCoupling().formula(6.14).stresses)
    show("Torsion spring's stress", *drive.TorsionSpringCoupling().formula(22.1).stresses)
    for torque, wire, length in ((30, 6.5, 753.4), (7.5, 4.5, 519)):
        spring = formulas.torsion_spring_coupling(
            torque=torque, wire_diameter=wire, coil_diameter=60, wire_length=length
        )
        show("Torsion spring's twist, stiffness", spring.twist, spring.stiffness)


def main(accuracy="normal"):
    runs()
    sizing()
    for spring in SPRINGS[:1] if accuracy == "draft" else SPRINGS:
        result = drive.analyse_spring(spring, load=1, accuracy=accuracy)
        print(f"\n{result}\nErrors: {result.stiffness_error:.1%}, {result.stress_error:.1%}")


if __name__ == "__main__":
    main()
