"""How far one blow warms the cam, and how long the cam lasts."""

from fea import formulas, knitting

WEAR_TEST = {"speed": 0.625, "mass": 0.713e-3, "needles": 1224, "diameter": 450}


def main(accuracy="normal"):
    blow = formulas.ImpactHeating()
    print(f"Warmed depth {1000 * blow.depth:.0f} µm, mean rise {blow.mean_rise:.1f} K")
    print(f"Sliding work over the needle's energy: {blow.sliding_work / blow.energy:.1f}")

    # The wide patch carries a larger force, so that its flux stays the same.
    wide = blow.replace(contact_width=100 * blow.contact_width, force=100 * blow.force)
    cases = {"wide": (wide, False), "at rest": (blow, False), "sliding": (blow, True)}
    for name, (heating, sliding) in cases.items():
        result = knitting.analyse_heating(heating, sliding=sliding, accuracy=accuracy)
        print(f"\nStrip {heating.contact_width:g} mm, {name}\n{result}")

    per_joule = formulas.energy_wear_life(wear_energy=1, allowed_wear=37.5, **WEAR_TEST)
    print(f"\nThe wear test, 37.5 µm in 70 h, gives {70 / per_joule:.0f} J/µm")
    load = {"force": 45.753, "friction": 0.0524}
    for name, machine in {"KO-2": {}, "30 in, E28": {"needles": 2640, "diameter": 762}}.items():
        print(f"{name}: the stitch cam lasts {formulas.scaled_cam_life(**load, **machine):,.0f} h")
    print(f"r^a for an edge of 0.2 mm: {0.2e-3**0.2145:.3f}")


if __name__ == "__main__":
    main()
