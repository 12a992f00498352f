"""A study file's [machine] and [track], and whether a needle can run in them."""

from typing import Any

from fea.formulas import jamming_friction
from fea.knitting import Case, estimate
from fea.machines import KO2, PRESETS, Machine, track_of
from fea.study._files._document import BAD, Node
from fea.study._files._values import Values
from geometry import InputError

_ANGLES = ("raising_angle", "stitch_angle")
_FLATTEST, _STEEPEST = 5.0, 85.0  # the angles that a machine takes, degrees
_FASTEST = 5.0  # m/s; no cylinder runs faster


def shared_machine(entries: dict[str, Node], values: Values) -> Any:
    """The machine of every design that gives none."""
    node, track = entries.get("machine"), entries.get("track")
    machine = read_machine(node, KO2, values)
    if track is None:
        return machine
    if node and node.peek("track"):
        return track.refuse("the track is given twice, also in [machine]")
    start = KO2 if machine is BAD else machine
    changed = track.make(start.replace, track=values.track(track, start.track))
    return BAD if machine is BAD else _with_the_tracks_angles(track, changed)


def read_machine(node: Node | None, base: Machine, values: Values) -> Any:
    """A preset's name, or a table that changes its `preset` or else `base`."""
    if node and isinstance(node.value, str):
        return PRESETS.get(node.choice("preset", PRESETS), BAD)
    if node and (preset := node.peek("preset")):
        base = PRESETS.get(preset.choice("preset", PRESETS), base)
    diameter = node and node.peek("diameter")
    size = values.number(diameter, "mm") if diameter else base.diameter
    values.radius = (base.diameter if size is BAD else size) / 2
    if node is None:
        return base
    speed = node.peek("speed")
    if speed and isinstance(speed.value, int | float) and speed.value > _FASTEST:
        speed.question(f'a plain speed is in m/s. If you mean rpm, write "{speed.value} rpm"')
    machine = values.build(node, Machine, base, also=("preset",))
    return _with_the_tracks_angles(node, machine) if node.peek("track") else machine


def jam(case: Case) -> str:
    """Why the needle jams, in the reference blow or on its track. Empty if it does not."""
    machines = {"": case.machine}
    if "service" in case.analyses:
        steepest = max(_track_angles(case.machine).values())
        machines["on the track's steepest part, "] = case.machine.replace(cam_angle=steepest)
    for where, machine in machines.items():
        try:
            estimate(case if machine is case.machine else case.replace(machine=machine))
        except InputError as error:
            return f"{where}{error}"
    return ""


def _with_the_tracks_angles(node: Node, machine: Any) -> Any:
    """The preset's angles, which the user never chose, must not jam a track that runs freely."""
    if machine is BAD or any(getattr(machine, name) != getattr(KO2, name) for name in _ANGLES):
        return machine
    angles = _track_angles(machine)
    if not _jams(machine, machine.cam_angle) or _jams(machine, max(angles.values())):
        return machine
    node.question(
        f"the needle would jam at the preset's {machine.cam_angle:g}°, so the reference blow "
        "takes the track's steepest angles. Give cam_angle to choose another"
    )
    return machine.replace(**angles)


def _track_angles(machine: Machine) -> dict[str, float]:
    return {
        name: min(max(round(cam.steepest_angle, 6), _FLATTEST), _STEEPEST)
        for name, cam in zip(_ANGLES, track_of(machine).cams, strict=True)
    }


def _jams(machine: Machine, angle: float) -> bool:
    return machine.friction >= jamming_friction(
        cam_angle=angle, force_arm=machine.force_arm, trick_depth=machine.trick_depth
    )
