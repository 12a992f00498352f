"""A ball against a roller, for the thrust of a helical gear that carries 2.5 kW at 1,450 rpm."""

import math

from fea import drive, formulas

TORQUE = 2_500 / (1_450 * math.tau / 60)  # N·m


def main(accuracy="normal"):
    ball, roller = formulas.ThrustBall(torque=TORQUE), formulas.ThrustRoller(torque=TORQUE)
    print(f"Torque {TORQUE:.2f} N·m, thrust {ball.force:.0f} N")
    results = [drive.analyse_thrust(thrust, accuracy=accuracy) for thrust in (ball, roller)]
    for thrust, result in zip((ball, roller), results, strict=True):
        print(
            f"\n{type(thrust).__name__}: rolling arm {thrust.rolling_arm:.3f} mm, torque "
            f"{1000 * thrust.friction_torque:.2f} N·mm, {thrust.friction_torque / TORQUE:.3%}"
        )
        print(result)
    scrub = roller.scrub_torque(friction=0.1) / roller.friction_torque
    print(f"At a friction of 0.1, the roller's scrub is {scrub:.0f} times its rolling loss")
    return results


if __name__ == "__main__":
    main()
