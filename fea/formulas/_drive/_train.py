"""The drive as a tree of rotating masses on elastic links, all referred to the motor's shaft."""

import math
from dataclasses import dataclass

import numpy as np

from fea._base import Floats
from fea.formulas._base import checked
from fea.formulas._drive._loads import DriveRun, LinkLoad
from fea.formulas._drive._stick_slip import StickSlip
from geometry import Checked, InputError, parameter, unknown_name

_MOTOR = "motor"


@dataclass(frozen=True, kw_only=True)
class DrivenMass(Checked):
    """A rotating mass, and the link that turns it. All values refer to the motor's shaft.

    Parameters
    ----------
    name : of this mass and of its link.
    driver : the name of the mass at the link's other end.
    inertia : J, kg·m².
    stiffness : of the link, N·m/rad.
    resistance : the dry torque against turning, N·m.
    damping : of the link, viscous, N·m·s/rad.
    """

    name: str
    driver: str = _MOTOR
    inertia: float = parameter(unit="kg·m²", meaning="moment of inertia, J")
    stiffness: float = parameter(unit="N·m/rad", meaning="link's stiffness")
    resistance: float = parameter(0.0, "N·m", "dry resistance to turning", minimum=0)
    damping: float = parameter(0.0, "N·m·s/rad", "link's viscous damping", minimum=0)


@dataclass(frozen=True, kw_only=True)
class Drive(Checked):
    """A mass named "motor", and the masses that it drives.

    Each mass obeys J·ω̇ = its links' torques − its resistance. A driven mass stays still until the
    torque on it passes its resistance.

    Parameters
    ----------
    motor_inertia : kg·m².
    masses : one or more `DrivenMass`, each listed after its driver.

    References
    ----------
    Pipa, Pleshko, Berezin and colleagues, for the model. It is solved here step by step.
    """

    motor_inertia: float = parameter(unit="kg·m²", meaning="motor's moment of inertia")
    masses: tuple[DrivenMass, ...]

    def _check(self) -> None:
        listed = isinstance(self.masses, tuple | list) and len(self.masses) > 0
        if not (listed and all(isinstance(mass, DrivenMass) for mass in self.masses)):
            raise InputError(f"masses must be one or more DrivenMass, not {self.masses!r}")
        object.__setattr__(self, "masses", tuple(self.masses))
        for index, mass in enumerate(self.masses, start=1):
            earlier = self._names[:index]
            if mass.name in earlier:
                raise InputError(f"two masses are named {mass.name!r}")
            if mass.driver not in earlier:
                refusal = unknown_name("driver", mass.driver, earlier)
                raise InputError(f"{refusal} (list {mass.name!r} after its driver)")

    @property
    def frequencies(self) -> tuple[float, ...]:
        """The undamped natural frequencies with all masses moving, rad/s, lowest first."""
        return tuple(self._modes()[0].tolist())

    @checked
    def with_coupling(self, *, stiffness: float, before: str | None = None) -> "Drive":
        """This drive with a coupling in series with one link: 1/C = 1/C_link + 1/C_coupling.

        Parameters
        ----------
        stiffness : of the coupling, N·m/rad.
        before : the name of the mass that the link drives. By default it is the first mass.
        """
        names = self._names[1:]
        if before is not None and before not in names:
            raise InputError(unknown_name("mass", before, names))
        index = 0 if before is None else names.index(before)
        link = self.masses[index]
        share = stiffness / (stiffness + link.stiffness)
        # The link's damper sees only its share of the twist, and works in proportion to the square.
        softened = link.replace(stiffness=link.stiffness * share, damping=link.damping * share**2)
        return self.replace(masses=(*self.masses[:index], softened, *self.masses[index + 1 :]))

    @checked
    def start_up(self, *, torque: float, angular_speed: float) -> DriveRun:
        """Switch on a steady motor torque, with every link slack.

        Parameters
        ----------
        torque : of the motor, N·m.
        angular_speed : rad/s. The run lasts as long as the drive, as one body, takes to reach it.
        """
        resistance = sum(mass.resistance for mass in self.masses)
        if torque <= resistance:
            raise InputError(
                f"torque is {torque:g} N·m; the drive starts only above {resistance:g} N·m"
            )
        duration = angular_speed * self._inertia.sum() / (torque - resistance)
        return self._run(torque, 0, np.zeros(len(self.masses)), 0, duration)

    @checked
    def braking(self, *, torque: float, angular_speed: float) -> DriveRun:
        """Cut the motor in steady running, and brake it.

        The run goes on for two of the longest periods after the drive, as one body, would stop.

        Parameters
        ----------
        torque : of the brake, dry, N·m.
        angular_speed : before braking, rad/s.
        """
        resistance = sum(mass.resistance for mass in self.masses)
        stopping = angular_speed * self._inertia.sum() / (torque + resistance)
        duration = stopping + 2 * math.tau / self.frequencies[0]
        return self._run(0, torque, self._steady_torques(0), angular_speed, duration)

    @checked
    def brake_torque(self, *, angular_speed: float, stopping_time: float) -> float:
        """The brake's torque that stops the drive in a given time, N·m: ω·ΣJ/t − Σresistances.

        It is 0 if the resistances alone stop the drive in that time.

        Parameters
        ----------
        angular_speed : ω in steady running, rad/s.
        stopping_time : t, s.

        References
        ----------
        The Kyiv monograph, section 4.7.
        """
        needed = angular_speed * self._inertia.sum() / stopping_time
        return max(float(needed - self._each("resistance").sum()), 0.0)

    @checked
    def stopping_order(self, *, torque: float) -> dict[str, float]:
        """J/T of each mass in s²/rad, in the order in which they would stop if not linked.

        T is a mass's resistance, and for the motor the brake's `torque`, in N·m.
        The source is the Kyiv monograph, section 4.7.
        """
        with np.errstate(divide="ignore"):
            times = self._inertia / np.r_[torque, self._each("resistance")]
        return {self._names[index]: float(times[index]) for index in times.argsort(kind="stable")}

    @property
    def _names(self) -> list[str]:
        return [_MOTOR, *(mass.name for mass in self.masses)]

    @property
    def _inertia(self) -> Floats:
        return np.array([self.motor_inertia, *self._each("inertia")])

    @property
    def _incidence(self) -> Floats:
        unit = np.eye(len(self._names))
        return unit[[self._names.index(mass.driver) for mass in self.masses]] - unit[1:]

    def _each(self, quantity: str) -> Floats:
        return np.array([getattr(mass, quantity) for mass in self.masses])

    def _steady_torques(self, acceleration: float) -> Floats:
        needed = self._each("resistance") + self._each("inertia") * acceleration
        return np.asarray(np.linalg.solve(-self._incidence[:, 1:].T, needed))

    def _modes(self) -> tuple[Floats, Floats]:
        """Frequencies, and orthonormal modes of link torque over the root of link stiffness."""
        scaled = self._incidence * np.sqrt(self._each("stiffness"))[:, None]
        squares, modes = np.linalg.eigh(scaled / self._inertia @ scaled.T)
        return np.sqrt(squares), modes

    def _run(
        self, motor: float, brake: float, torques: Floats, speed: float, duration: float
    ) -> DriveRun:
        system = StickSlip(
            incidence=self._incidence,
            inertia=self._inertia,
            stiffness=self._each("stiffness"),
            damping=self._each("damping"),
            applied=motor * np.eye(len(self._names))[0],
            resistance=np.array([brake, *self._each("resistance")]),
        )
        start = np.concatenate([torques / system.stiffness, np.full(len(self._names), speed), [1]])
        time, states = system.run(start, duration, math.tau / self.frequencies[-1])
        histories = system.torques(states).T
        mean = self._steady_torques((motor - system.resistance.sum()) / system.inertia.sum())
        loads = (
            LinkLoad(
                static=static, mean=steady, peak=float(np.abs(history).max()), modal_peak=bound
            )
            for static, steady, history, bound in zip(
                self._steady_torques(0).tolist(),
                mean.tolist(),
                histories,
                self._modal_peaks(system, states, mean),
                strict=True,
            )
        )
        return DriveRun(
            time=time,
            speeds=dict(zip(self._names, system.speeds(states).T, strict=True)),
            torques=dict(zip(self._names[1:], histories, strict=True)),
            loads=dict(zip(self._names[1:], loads, strict=True)),
        )

    def _modal_peaks(self, system: StickSlip, states: Floats, mean: Floats) -> list[float | None]:
        moving = np.flatnonzero((system.speeds(states) > 0).all(axis=1))
        if not len(moving):
            return [None] * len(mean)
        state, roots = states[moving[0]], np.sqrt(system.stiffness)
        frequencies, modes = self._modes()
        offset = modes.T @ (state[: len(mean)] * roots - mean / roots)
        rate = modes.T @ (system.incidence @ system.speeds(state) * roots)
        swing = roots * (np.abs(modes) @ np.hypot(offset, rate / frequencies))
        return list((np.abs(mean) + swing).tolist())
