"""How long a user waits, now and with an earlier commit, measured turn by turn in one run.

Each figure is the median of the repeats, with their range. It needs a git checkout.
"""

import argparse
import io
import json
import os
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

import numpy as np
from common import spread, timed

ROOT = Path(__file__).parents[2]
COMMAND = "import sys, fea.cli; sys.exit(fea.cli.main())"
# Runs in either version, so it uses released names alone.
BLOWS = """
import json, sys, time
import fea
from fea import formulas, knitting
from geometry import cams, needles

def timed(function, *arguments, **options):
    start = time.perf_counter()
    result = function(*arguments, **options)
    return time.perf_counter() - start, result

def blank(number):
    "A new name for the same steel, so that no design finds the standard needle prepared."
    return needles.Blank().replace(**{"material.name": f"steel {number}"})

designs = {
    "standard": (needles.Standard, None),
    "slotted heel": (needles.SlottedHeel, None),
    "thinned shank": (needles.ThinnedShank, None),
    "wire loop": (needles.WireLoop, None),
    "grooved bend": (needles.Standard, cams.GroovedBend()),
    "rubber-backed": (needles.Standard, cams.RubberBacked()),
}
track = knitting.Track(raising=formulas.StraightProfile(stroke=11))
fea.analyse(needles.Standard(), cams.Solid(), accuracy="draft")
coarse = knitting.Integration(time_step=8e-6)
knitting.run_feed(needles.Standard(), track, accuracy="draft", integration=coarse)
times, values, (accuracy,) = {}, [], sys.argv[1:]
if accuracy != "compile":
    for number, (name, (needle, cam)) in enumerate(designs.items()):
        part = needle(blank=blank(number))
        times[f"Blow: {name}"], result = timed(fea.analyse, part, cam, accuracy=accuracy)
        blow = result.impact
        root = blow.stresses["heel_root"].stress
        values.append([result.static.compliance, blow.peak_force, root, blow.hook_stress])
    times["One feed"], _ = timed(knitting.run_feed, needles.Standard(blank=blank(-1)), track)
print(json.dumps([times, values]))
"""


def python(tree, *arguments):
    environment = os.environ | {"PYTHONPATH": str(tree)}
    command = [sys.executable, "-c", *map(str, arguments)]
    return subprocess.run(command, cwd=tree, env=environment, check=True, capture_output=True)


def study(tree, file):
    with tempfile.TemporaryDirectory() as folder:
        options = "--out", folder, "--store", f"{folder}/.knitfea"
        return timed(python, tree, COMMAND, "run", file, *options)[0]


def print_errors(values):
    """How far the six blows of each version lie from today's at `fine`."""
    _, fine = json.loads(python(ROOT, BLOWS, "fine").stdout)
    print("\n| Mean (worst) | Compliance | Peak force | Heel root | Hook |\n|---|---|---|---|---|")
    for version, own in values.items():
        errors = np.abs(np.divide(own, fine) - 1).T
        print(f"| {version} |", *(f"{each.mean():.1%} ({each.max():.1%}) |" for each in errors))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--against", default="bb814f7", metavar="COMMIT")
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        earlier, file = Path(folder), Path("studies", "five_designs.toml")
        archive = subprocess.check_output(["git", "archive", options.against], cwd=ROOT)
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(earlier, filter="data")
        runs, values = {earlier: [], ROOT: []}, {}
        for tree in runs:
            python(tree, BLOWS, "compile")
        for _ in range(options.repeats):
            for tree, own in runs.items():
                times, values[tree] = json.loads(python(tree, BLOWS, "normal").stdout)
                times["Main study without service"] = plain = study(tree, earlier / file)
                times["Main study"] = plain if tree == earlier else study(tree, file)
                own.append(times)
                print(times, file=sys.stderr)
    print(f"| Task | Now, s | {options.against}, s | Its time over ours |\n|---|---|---|---|")
    for task in runs[ROOT][0]:
        then, now = ([times[task] for times in own] for own in runs.values())
        ratios = [old / new for old, new in zip(then, now, strict=True)]
        print(f"| {task} | {spread(now)} | {spread(then)} | {spread(ratios)} |")
    print_errors({"Now": values[ROOT], options.against: values[earlier]})


if __name__ == "__main__":
    main()
