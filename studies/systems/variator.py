"""The constant-torque variator at both ends of its roller's path."""

from fea import drive, formulas


def main(accuracy="normal"):
    variator = formulas.Variator()
    for radius in (50,) if accuracy == "draft" else (100, 50):
        at = {"radius": radius}
        result = drive.analyse_variator(variator, accuracy=accuracy, **at)
        print(
            f"Radius {radius} mm: rise {variator.rise(**at):.1f} mm, spring "
            f"{variator.spring_force(**at):.0f} N, slope {variator.slope(**at):.0f}°, slips at "
            f"{variator.slip_torque(**at):.1f} N·m\n{result}\n"
        )
    return result


if __name__ == "__main__":
    main()
