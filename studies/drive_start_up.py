"""Start the KO-2 with no coupling, and with each of four spring couplings behind its motor."""

from fea import drive
from geometry import springs

MOTOR_TORQUES = (48.6, 26.52)  # N·m: the two published starts
RUNNING_SPEED = 100  # rad/s: a six-pole motor; typical value, assumed

COUPLINGS = {
    "sleeve packs": drive.SleeveCoupling(),
    # The published packs are for 2.5 N·m, so these have more and wider leaves.
    "radial leaves": drive.RadialLeafCoupling(packs=8, leaves=10, leaf=springs.Leaf(width=12)),
    "adjustable leaves": drive.AdjustableLeafCoupling(),
    "torsion spring": drive.TorsionSpringCoupling(),
}


def main(accuracy="normal"):
    results = {
        name: drive.analyse_coupling(coupling, torque=22.1, accuracy=accuracy)
        for name, coupling in COUPLINGS.items()
    }
    print(*results.values(), sep="\n\n")

    for torque in MOTOR_TORQUES:
        plain = drive.KO2.start_up(torque=torque, angular_speed=RUNNING_SPEED)
        print(f"\nStart at {torque} N·m with no coupling\n{plain}\n")
        print(f"{'load reduction':18}", *(f"{link:>10}" for link in plain.loads), " stress, MPa")
        for name, result in results.items():
            coupled = drive.KO2.with_coupling(stiffness=result.stiffness)
            run = coupled.start_up(torque=torque, angular_speed=RUNNING_SPEED)
            at_peak = result.under(torque=run.loads["gear"].peak)
            reductions = (f"{value:10.2f}" for value in run.load_reduction(plain).values())
            verdict = "  yields" if at_peak.yields else ""
            print(f"{name:18}", *reductions, f"{at_peak.stress:12.0f}{verdict}")


if __name__ == "__main__":
    main()
