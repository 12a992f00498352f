"""Time a static sweep of 100 different needles with two workers and with one, then a repeat."""

import argparse
import tempfile
import time

import numpy as np

import fea
from geometry import needles


def timed_sweep(points, accuracy, workers, store):
    start = time.perf_counter()
    study = fea.sweep(
        needles.SlottedHeel(),
        points,
        analyses=["static"],
        accuracy=accuracy,
        workers=workers,
        store=store,
    )
    seconds = time.perf_counter() - start
    if failed := [row for row in study if row.failure]:
        raise SystemExit(f"{len(failed)} cases failed; {failed[0].name}: {failed[0].failure}")
    return seconds, study.values("compliance")


def run(cases, accuracy):
    ranges = {"needle.slot_depth": (1.55, 1.9), "needle.slot_width": (0.45, 0.6)}
    points = fea.study.latin_hypercube(ranges, cases)
    timed_sweep(points[:1], "draft", 1, False)  # so that neither run pays for compiling
    with tempfile.TemporaryDirectory() as first, tempfile.TemporaryDirectory() as second:
        two, by_two = timed_sweep(points, accuracy, 2, first)
        one, by_one = timed_sweep(points, accuracy, 1, second)
        again, _ = timed_sweep(points, accuracy, 2, first)
    print(f"Static sweep of {cases} needles at {accuracy} accuracy, with error estimates")
    print(f"  two workers     {two:7.1f} s")
    print(f"  one worker      {one:7.1f} s, {one / two:.2f} times as long")
    print(f"  from the store  {again:7.1f} s")
    print(f"  compliances differ by at most {np.abs(by_two / by_one - 1).max():.0e}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=int, default=100)
    parser.add_argument("--accuracy", default="normal")
    run(**vars(parser.parse_args()))
