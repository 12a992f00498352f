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
# m/s. The hook's peak comes from rattling, so its error in one blow is partly chance.
SPEEDS = 1.0, 0.6, 0.8, 1.2, 1.4
# Runs in either version, so it uses released names alone.
BLOWS = """
import json, sys, time
import fea
from fea import formulas, knitting
from geometry import cams, needles

def timed(function, *arguments):
    start = time.perf_counter()
    function(*arguments)
    return time.perf_counter() - start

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

def values(needle, cam, accuracy, speed):
    machine = fea.machines.KO2.replace(speed=float(speed))
    result = fea.analyse(needle(), cam, machine, accuracy=accuracy, estimate_error=False)
    blow = result.impact
    root = blow.stresses["heel_root"].stress
    return result.static.compliance, blow.peak_force, root, blow.hook_stress

found, (task, *speeds) = {}, sys.argv[1:]
if task == "times":
    for number, (name, (needle, cam)) in enumerate(designs.items()):
        found[f"Blow: {name}"] = timed(fea.analyse, needle(blank=blank(number)), cam)
    found["One feed"] = timed(knitting.run_feed, needles.Standard(blank=blank(-1)), track)
elif task != "compile":
    found = {name: [values(*own, task, each) for each in speeds] for name, own in designs.items()}
print(json.dumps(found))
"""


def python(tree, *arguments):
    environment = os.environ | {"PYTHONPATH": str(tree)}
    command = [sys.executable, "-c", *map(str, arguments)]
    return subprocess.run(command, cwd=tree, env=environment, check=True, capture_output=True)


def blows(tree, task):
    """The "times" by name, or for an accuracy each design's results at every speed."""
    return json.loads(python(tree, BLOWS, task, *SPEEDS).stdout)


def study(tree):
    with tempfile.TemporaryDirectory() as folder:
        options = "--out", folder, "--store", f"{folder}/.knitfea"
        return timed(python, tree, COMMAND, "run", Path("studies", "five_designs.toml"), *options)[
            0
        ]


def print_errors(trees):
    """How far each version's blows lie from today's at `fine`: at 1 m/s, and in the mean."""
    fine = blows(ROOT, "fine")
    normal = {version: blows(tree, "normal") for version, tree in trees.items()}
    print("\n| Error, % | Version | Compliance | Peak force | Heel root | Hook | Largest |")
    print("|---" * 7 + "|")
    for name, reference in fine.items():
        for version, own in normal.items():
            errors = 100 * np.abs(np.divide(own[name], reference) - 1)
            columns = [*errors.T, errors.max(axis=1)]
            cells = (f"{each[0]:.1f} ({each.mean():.1f}) |" for each in columns)
            print(f"| {name} | {version} |", *cells)


def print_times(against, runs):
    """`runs` holds the earlier version's times by task for each repeat, and then today's."""
    print(f"\n| Task | Now, s | {against}, s | Its time over ours |\n|---|---|---|---|")
    for task in runs[0][0]:
        then, now = ([times[task] for times in own] for own in runs)
        ratios = [old / new for old, new in zip(then, now, strict=True)]
        print(f"| {task} | {spread(now)} | {spread(then)} | {spread(ratios)} |", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--against", default="bb814f7", metavar="COMMIT")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--only", choices=("blows", "study"))
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        trees, repeats = (Path(folder), ROOT), range(options.repeats)
        archive = subprocess.check_output(["git", "archive", options.against], cwd=ROOT)
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(folder, filter="data")
        for tree in trees:
            python(tree, BLOWS, "compile")
        if options.only != "study":
            turns = [[blows(tree, "times") for tree in trees] for _ in repeats]
            print_times(options.against, list(zip(*turns, strict=True)))
            print_errors({"now": ROOT, options.against: trees[0]})
        if options.only != "blows":
            turns = [[{"Main study": study(tree)} for tree in trees] for _ in repeats]
            print_times(options.against, list(zip(*turns, strict=True)))


if __name__ == "__main__":
    main()
