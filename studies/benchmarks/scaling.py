"""Time and peak memory against the number of feeds, and at the limit on size.

Each run is one fresh process. Times are the median of the repeats, with their range.
"""

import argparse

import common
import numpy as np

import fea
from fea.knitting import Case, Integration, Pair, solve_impact, solve_statics
from geometry import needles


def service(feeds, repeats):
    """The needle is prepared first, so that only the feeds are timed."""

    def run(count):
        options = {"analyses": "service", "fields": False, "estimate_error": False}
        integration = Integration(feeds=count)
        return fea.analyse(needles.Standard(), accuracy="draft", integration=integration, **options)

    run(2)
    return [common.timed(run, feeds)[0] for _ in range(repeats)], common.peak_memory()


def blow(factor):
    """The standard needle on a finer mesh, with the basis and the step of `fine`."""
    case = Case(needle=needles.Standard(), integration=Integration(basis_size=384, time_step=16e-8))
    pair = Pair.of(case, factor)
    solve_impact(case, pair, solve_statics(pair, fields=True), fields=True)
    return pair.needle.body.dofs, common.peak_memory()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--feeds", type=int, nargs="+", default=[3, 30])
    parser.add_argument("--element-size", type=float, default=0.29, help="of the normal size")
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    common.use_threads(2)
    print("| Feeds | Time, s | Over the first | Peak memory, GB |\n|---|---|---|---|")
    first = None
    for feeds in options.feeds:
        times, memory = common.in_fresh_process(service, feeds, options.repeats)
        first = first or np.median(times)
        print(
            f"| {feeds} | {common.spread(times)} | {np.median(times) / first:.1f} | {memory:.2f} |"
        )
    unknowns, memory = common.in_fresh_process(blow, options.element_size)
    print(f"\nA blow with {unknowns:,} unknowns takes {memory:.1f} GB.")


if __name__ == "__main__":
    main()
