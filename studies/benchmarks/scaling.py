"""Time and peak memory against the number of unknowns, and against the number of time steps.

Each line is one fresh process. The factorisation's own operations and bytes stand beside the
measurements, since they set how fast those must grow.
"""

import argparse

import common

STEP = 2e-7  # s


def statics(warm_up, mesh):
    common.cantilever(warm_up).static()
    building, model = common.timed(common.cantilever, mesh)
    solving, result = common.timed(model.static)
    recovering, _ = common.timed(lambda: result.von_mises)
    plan = model._static_factor.plan
    operations, entries = plan.operations().sum(), plan.offsets[-1]
    return building + solving, recovering, common.peak_memory(), operations / 1e9, 8e-9 * entries


def transient(mesh, steps):
    model = common.cantilever(mesh)
    model.transient(STEP, STEP)
    seconds, _ = common.timed(lambda: model.transient(steps * STEP, STEP, keep_every=steps // 20))
    return seconds, common.peak_memory()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--unknowns", type=int, nargs="+", default=[15_000, 150_000, 500_000])
    parser.add_argument("--steps", type=int, nargs="+", default=[200, 2_000])
    parser.add_argument("--threads", type=int, default=2)
    options = parser.parse_args()
    common.use_threads(options.threads)
    # Meshed elsewhere, because a child process inherits its parent's peak memory.
    usual = common.in_fresh_process(common.needle_mesh, options.unknowns[0])
    print("| Unknowns | Statics, s | Stress, s | Peak memory, GB | Factor, Gflop | Factor, GB |")
    print("|---|---|---|---|---|---|")
    for unknowns in options.unknowns:
        mesh = common.in_fresh_process(common.needle_mesh, unknowns)
        figures = " | ".join(f"{x:.2f}" for x in common.in_fresh_process(statics, usual, mesh))
        print(f"| {mesh.points.size:,} | {figures} |", flush=True)
    print(f"\nDirect integration of {usual.points.size:,} unknowns, with 20 instants stored\n")
    print("| Steps | Time, s | Peak memory, GB |\n|---|---|---|")
    for steps in options.steps:
        seconds, memory = common.in_fresh_process(transient, usual, steps)
        print(f"| {steps:,} | {seconds:.2f} | {memory:.2f} |", flush=True)


if __name__ == "__main__":
    main()
