"""The KO-2's drive as four masses, as published by Pipa, Pleshko, Berezin and colleagues."""

from fea.formulas import Drive, DrivenMass

KO2 = Drive(
    motor_inertia=0.023,
    masses=(
        DrivenMass(name="gear", inertia=0.015, stiffness=1_940),
        DrivenMass(
            name="take-down", driver="gear", inertia=0.026, stiffness=15_310, resistance=4.4
        ),
        DrivenMass(name="knitting", driver="gear", inertia=0.021, stiffness=3_069, resistance=17.7),
    ),
)
