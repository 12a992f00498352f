"""The standard needle's blow on a rigid cam, in knitfea and in CalculiX's contact dynamics.

Both take the draft mesh and the same time step, with friction but no damping or yarn. knitfea also
runs at its own step. Its time counts from mesh to histories, and covers at least 100 µs after
the pulse; CalculiX stops sooner, and writing its deck is not timed. It takes about seven minutes.
"""

import argparse
import re
import shutil
import tempfile
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import common
import numpy as np
from contact_deck import deck_lines
from matplotlib.figure import Figure
from scipy.integrate import cumulative_trapezoid

import fea
from fea.knitting import Integration, Pair, Transient, clear_cache, meshed, run_blow
from fea.machines import KO2
from fea.mesh import size_factor
from fea.solve import von_mises
from geometry import needles

# CalculiX's Rayleigh damping takes in the contact's stiffness, and drags the heel with some 5 N.
STEEL = replace(common.STEEL, damping_ratio=0)
NEEDLE, MACHINE = (
    needles.Standard(blank=needles.Blank(material=STEEL)),
    KO2.replace(oil_damping=0, yarn_load=0),
)
ACCURACY = "draft"
OVERRUN = 1.1  # CalculiX's duration over the length of knitfea's pulse
US = 1e-6


class Blow(NamedTuple):
    """The cam's force (N) and the hook's largest von Mises stress (MPa) at each time (s)."""

    seconds: float
    time: np.ndarray
    force: np.ndarray
    hook: np.ndarray
    rebound_speed: float


def analyse(step):
    integration = Integration(time_step=step)
    options = {"accuracy": ACCURACY, "fields": False, "estimate_error": False}
    return fea.analyse(NEEDLE, machine=MACHINE, integration=integration, **options)


def knitfea(step):
    """Seconds, and the result. A first run compiles; then all is forgotten but the mesh."""
    analyse(step)
    clear_cache()
    meshed(NEEDLE, size_factor(ACCURACY))
    return common.timed(analyse, step)


def prepared(result):
    """The result's own transient, unstruck, and the corner nodes of the hook."""
    pair = Pair.of(result.case, size_factor(ACCURACY))
    step = result.impact.time_step
    hook = np.intersect1d(pair.needle.probes["hook"], pair.needle.mesh.cells[:, :4])
    return Transient(pair, ACCURACY, result.case.integration, step, step), hook


def blow_of(seconds, result):
    """A result keeps the history of one node in the hook, so strike again to follow them all."""
    impact = result.impact
    transient, hook = prepared(result)
    rows = (6 * hook[:, None] + np.arange(6)).ravel()
    observe = transient.bodies[0].observer(transient.pair.needle.body.stress_operator[rows])
    cam_speed = 1000 * MACHINE.speed * np.tan(np.radians(MACHINE.cam_angle))
    stretches, _ = run_blow(transient, result.static, cam_speed)
    time = np.concatenate([each.time for each in stretches])
    stress = np.vstack([observe(each.coordinates[0], each.forces[0]) for each in stretches])
    largest = von_mises(stress.reshape(len(time), -1, 6)).max(axis=1)
    largest = np.interp(impact.time, time, largest, left=0)
    return Blow(seconds, impact.time, impact.force, largest, impact.rebound_speed)


def calculix(result, folder):
    """The same case at the same step. The needle's last speed comes from the impulse on it."""
    transient, hook = prepared(result)
    needle = transient.pair.needle
    steps = round(OVERRUN * result.impact.pulse_length / transient.step)
    deck = folder / "blow.inp"
    deck.write_text("\n".join(deck_lines(transient.pair, hook, transient.step, steps)))
    seconds = common.run_calculix(deck)

    time, stress = common.calculix_fields(deck, "STRESS")
    time, largest = np.r_[0, time], np.r_[0, von_mises(stress).max(axis=1)]
    cam, front, behind = (
        cumulative_trapezoid(reactions(deck, name), time, axis=0, initial=0)
        for name in ("CAM", "FRONT", "BEHIND")
    )
    window = len(transient.force_window) * transient.step
    before, after = (
        np.interp(time + shift, time, cam[:, 2]) for shift in (-window / 2, window / 2)
    )
    force = (after - before) / window
    impulse = (cam + front + behind)[-1, 0]
    return Blow(seconds, time, force, largest, abs(impulse) / needle.body.total_mass)


def pulse_length(time, force):
    """When the force has first fallen to a twentieth of its peak, s; nan if it never does."""
    fallen = time[(time > time[force.argmax()]) & (force < force.max() / 20)]
    return fallen[0] if len(fallen) else np.nan


def reactions(deck, block):
    """The force of a block on the needle at first touch and after each step, N."""
    text = deck.with_suffix(".dat").read_text()
    totals = re.findall(rf"total force .* set {block} and time.*\s+(.*)", text)
    return np.vstack([np.zeros(3), np.loadtxt(totals)])


def print_table(blows):
    """The first blow is the reference."""
    reference, *others = blows.values()
    pulse = np.arange(
        0, np.fmin(pulse_length(reference.time, reference.force), reference.time[-1]), US / 4
    )

    def in_pulse(blow, history):
        return np.interp(pulse, blow.time, getattr(blow, history))

    figures = {
        "Peak force, N": lambda blow: blow.force.max(),
        "Pulse length, to 5% of the peak, µs": lambda blow: (
            pulse_length(blow.time, blow.force) / US
        ),
        "Rebound speed, m/s": lambda blow: blow.rebound_speed,
        "Hook stress in the pulse, MPa": lambda blow: blow.hook[blow.time <= pulse[-1]].max(),
    }
    rows = [["", *blows], ["---"] * (len(blows) + 1)]
    for name, figure in figures.items():
        theirs = figure(reference)
        ours = (f"{figure(blow):.4g} ({figure(blow) / theirs - 1:+.1%})" for blow in others)
        rows.append([name, f"{theirs:.4g}", *ours])
    for history, name in (("force", "force"), ("hook", "hook stress")):
        theirs = in_pulse(reference, history)
        gaps = (np.sqrt(np.mean((in_pulse(blow, history) - theirs) ** 2)) for blow in others)
        rows.append(
            [f"Rms gap in {name}, of its peak", "", *(f"{g / theirs.max():.1%}" for g in gaps)]
        )
    rows.append(["Time, s", *(f"{blow.seconds:.2f}" for blow in blows.values())])
    ratios = (f"{reference.seconds / blow.seconds:.0f}" for blow in others)
    rows.append(["CalculiX's time over this", "", *ratios])
    print("\n".join(f"| {' | '.join(row)} |" for row in rows))


def draw(blows, path):
    figure = Figure(figsize=(8, 6), layout="constrained")
    force, hook = figure.subplots(2, sharex=True)
    for name, blow in blows.items():
        force.plot(blow.time / US, blow.force, label=name, linewidth=1.2)
        hook.plot(blow.time / US, blow.hook, linewidth=1.2)
    end = min(blow.time[-1] for blow in blows.values())
    force.set(ylabel="Cam's horizontal force, N", xlim=(0, end / US))
    hook.set(ylabel="Largest stress in the hook, MPa", xlabel="Time from first touch, µs")
    force.legend()
    path.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(path, dpi=120)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("picture", type=Path, help="where to save the histories, as .png or .svg")
    parser.add_argument("--step", type=float, default=1.0, help="time step, µs")
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--keep", type=Path, help="an existing folder for CalculiX's files")
    options = parser.parse_args()
    if not shutil.which("ccx"):
        raise SystemExit("ccx is not installed; on Debian it is in calculix-ccx")
    common.use_threads(options.threads)
    runs = [common.in_fresh_process(knitfea, step) for step in (options.step * US, None)]
    with tempfile.TemporaryDirectory() as folder:
        blows = {
            f"CalculiX, {options.step:g} µs steps": calculix(
                runs[0][1], options.keep or Path(folder)
            )
        }
    for seconds, result in runs:
        blows[f"knitfea, {result.impact.time_step / US:g} µs steps"] = blow_of(seconds, result)
    unknowns = meshed(NEEDLE, size_factor(ACCURACY)).mesh.points.size
    print(f"{unknowns:,} unknowns, {options.threads} threads\n")
    print_table(blows)
    draw(blows, options.picture)


if __name__ == "__main__":
    main()
