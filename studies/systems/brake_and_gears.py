"""Size the brake, read the couplings' shapes at overload, and check the planet gears."""

from fea import drive, formulas
from fea.formulas import Drive, DrivenMass

BRAKED = Drive(
    motor_inertia=0.025,
    masses=(
        DrivenMass(name="take-down", inertia=0.026, stiffness=470, resistance=4.4),
        DrivenMass(
            name="knitting", driver="take-down", inertia=0.015, stiffness=3500, resistance=17.7
        ),
    ),
)


def main(accuracy="normal"):
    torque = BRAKED.brake_torque(angular_speed=99.48, stopping_time=0.09)
    order = BRAKED.stopping_order(torque=torque)
    print(f"Brake {torque:.2f} N·m; J/T:", *(f"{name} {v:.2e}" for name, v in order.items()))

    print(f"Slot's flare at 6.14 N·m: {drive.RadialLeafCoupling().slot_flare(torque=6.14):.1f}°")
    plain = drive.AdjustableLeafCoupling()
    stiff, soft = (
        c.formula(1).stiffness for c in (plain.adjusted(travel=10, cone_angle=30), plain)
    )
    print(f"A cone of 30°, moved by 10 mm: from {soft:.0f} to {stiff:.0f} N·m/rad")
    long_legs = drive.TorsionSpringCoupling().replace(**{"helix.leg_length": 100})
    print(f"A leg of 100 mm at 22.1 N·m turns by {long_legs.leg_twist(torque=22.1):.3f} rad")

    gears = formulas.PlanetGears()
    print(f"Least module {gears.least_module:.2f} mm, pressure {gears.contact.pressure:.0f} MPa")
    print(drive.analyse_gears(gears, accuracy=accuracy))


if __name__ == "__main__":
    main()
