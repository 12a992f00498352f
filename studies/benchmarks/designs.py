"""How long a user waits: one design, one feed, the main study and the command's help."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from common import timed

import fea
from fea.knitting import clear_cache
from geometry import cams, needles

KNITFEA = Path(sys.executable).with_name("knitfea")
MAIN_STUDY = Path(__file__).parents[1] / "five_designs.toml"
DESIGNS = [
    (needles.Standard(), cams.Rigid()),
    (needles.SlottedHeel(), cams.Rigid()),
    (needles.ThinnedShank(), cams.Rigid()),
    (needles.WireLoop(), cams.Rigid()),
    (needles.Standard(), cams.GroovedBend()),
    (needles.Standard(), cams.RubberBacked()),
]


def from_dimensions(function, *arguments, **options):
    clear_cache()
    return timed(lambda: function(*arguments, **options))[0]


def command(*arguments, **options):
    return timed(lambda: subprocess.run(arguments, check=True, capture_output=True, **options))[0]


def main():
    fea.analyse(needles.Standard(), accuracy="draft")  # loads the libraries
    print("From dimensions at normal accuracy, with the error estimate and fields")
    print(f"{'':36}{'compliance, s':>15}{'with impact, s':>16}{'ratio':>7}")
    for needle, cam in DESIGNS:
        static = from_dimensions(fea.analyse, needle, cam, analyses=("static",))
        impact = from_dimensions(fea.analyse, needle, cam)
        name = f"{needle.kind} on {cam.kind}"
        print(f"{name:36}{static:15.1f}{impact:16.1f}{impact / static:7.1f}", flush=True)

    track = fea.knitting.Track(raising=fea.formulas.StraightProfile(stroke=11))
    print(f"One feed: {from_dimensions(fea.knitting.run_feed, needles.Standard(), track):.1f} s")

    script = "import fea, geometry.needles as n; fea.analyse(n.Standard(), analyses=('static',))"
    print(f"Compliance in a new process: {command(sys.executable, '-c', script):.1f} s")
    with tempfile.TemporaryDirectory() as folder:
        environment = os.environ | {"KNITFEA_STORE": f"{folder}/store"}
        run = (KNITFEA, "run", MAIN_STUDY, "--out", folder)
        first, again = (command(*run, env=environment) for _ in range(2))
    print(f"Main study with its report: {first:.1f} s, and {again:.1f} s from the store")
    print(f"knitfea --help: {command(KNITFEA, '--help'):.2f} s")


if __name__ == "__main__":
    main()
