"""How much faster can the machine run with each of the five designs?"""

import fea
from geometry import cams, needles


def main(accuracy="normal"):
    designs = [
        needles.Standard(),
        needles.SlottedHeel(),
        needles.ThinnedShank(),
        needles.WireLoop(),
        cams.GroovedBend(),
        cams.RubberBacked(),
    ]
    study = fea.compare(
        designs,
        speed_limits=True,
        # For a quick look, the force formula fed with FE compliance stands in for the transient.
        analyses=["static"] if accuracy == "draft" else ["static", "impact"],
        accuracy=accuracy,
        fields=False,
        title="Speed limits on the KO-2",
    )
    print(study)
    return study


if __name__ == "__main__":
    main()
