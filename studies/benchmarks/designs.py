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


def blows(tree, accuracy):
    """The times by task, and each blow's results."""
    return json.loads(python(tree, BLOWS, accuracy).stdout)


def study(tree):
    with tempfile.TemporaryDirectory() as folder:
        options = "--out", folder, "--store", f"{folder}/.knitfea"
        return timed(python, tree, COMMAND, "run", Path("studies", "five_designs.toml"), *options)[
            0
        ]


def print_errors(values):
    """How far the six blows of each version lie from today's at `fine`."""
    _, fine = blows(ROOT, "fine")
    print("\n| Mean (worst) | Compliance | Peak force | Heel root | Hook |\n|---|---|---|---|---|")
    for version, own in values.items():
        errors = np.abs(np.divide(own, fine) - 1).T
        print(f"| {version} |", *(f"{each.mean():.1%} ({each.max():.1%}) |" for each in errors))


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
            turns = [[blows(tree, "normal") for tree in trees] for _ in repeats]
            times = [[turn[version][0] for turn in turns] for version in range(2)]
            print_times(options.against, times)
            print_errors({"Now": turns[0][1][1], options.against: turns[0][0][1]})
        if options.only != "blows":
            turns = [[{"Main study": study(tree)} for tree in trees] for _ in repeats]
            print_times(options.against, list(zip(*turns, strict=True)))


if __name__ == "__main__":
    main()
