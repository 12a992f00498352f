"""Exact motion of masses on linear links, each held by dry friction until it is overcome."""

from dataclasses import dataclass, field

import numpy as np

from fea._base import Floats
from geometry import AnalysisError, InputError

_STEPS_PER_PERIOD = 64
_BLOCK = 128
_HALVINGS = 24
_MOST_STEPS = 2_000_000
_MOST_EVENTS = 50_000

# Each mass's direction of sliding, or 0 while it sticks.
Regime = tuple[int, ...]


@dataclass(frozen=True, eq=False)
class StickSlip:
    """A state is the links' twists, the masses' speeds, and a 1 that carries the steady torques.

    `incidence` (links × masses) is +1 at a link's driving end and −1 at its driven end. Between
    two events the system is linear, so a matrix exponential steps it without error.
    """

    incidence: Floats
    inertia: Floats
    stiffness: Floats
    damping: Floats
    applied: Floats
    resistance: Floats
    _steppers: dict[tuple[Regime, float], tuple[Floats, Floats]] = field(default_factory=dict)

    def speeds(self, states: Floats) -> Floats:
        """The masses' speeds, rad/s."""
        return states[..., len(self.stiffness) : -1]

    def torques(self, states: Floats) -> Floats:
        """The links' torques, N·m."""
        twists = states[..., : len(self.stiffness)]
        return twists * self.stiffness + self.speeds(states) @ self.incidence.T * self.damping

    def run(self, state: Floats, duration: float, shortest_period: float) -> tuple[Floats, Floats]:
        """Times and states from 0 to at least `duration`, with every event among them."""
        step = min(shortest_period, duration) / _STEPS_PER_PERIOD
        if duration / step > _MOST_STEPS:
            raise InputError(
                f"the run lasts {duration:.3g} s, over {_MOST_STEPS // _STEPS_PER_PERIOD} of the "
                "drive's shortest periods: join the masses at its stiffest link, or lower the speed"
            )
        times, states, events = [np.zeros(1)], [state[None]], 0
        regime = self._regime(state)
        while times[-1][-1] < duration:
            if events > _MOST_EVENTS:
                raise AnalysisError(f"the drive stuck and slipped more than {_MOST_EVENTS} times")
            powers, halves = self._stepper(regime, step)
            block = powers @ states[-1][-1]
            instants = times[-1][-1] + step * np.arange(_BLOCK + 1)
            if len(broken := np.flatnonzero(self._broken(block[1:], regime))):
                last = broken[0] + 1
                share, block[last] = self._locate(block[last - 1], regime, halves)
                instants[last] = instants[last - 1] + share * step
                speeds = self.speeds(block[last])
                speeds[speeds * regime < 0] = 0
                block, instants = block[: last + 1], instants[: last + 1]
                regime, events = self._regime(block[last]), events + 1
            times.append(instants[1:])
            states.append(block[1:])
        time = np.concatenate(times)
        end = np.searchsorted(time, duration) + 1
        return time[:end], np.concatenate(states)[:end]

    def _pull(self, states: Floats) -> Floats:
        return self.applied - self.torques(states) @ self.incidence

    def _regime(self, state: Floats) -> Regime:
        speeds, pull = self.speeds(state), self._pull(state)
        from_rest = np.sign(pull) * (np.abs(pull) > self.resistance)
        sliding = np.where(speeds == 0, from_rest, np.sign(speeds))
        return tuple(np.where(self.resistance == 0, 1, sliding).astype(int).tolist())

    def _broken(self, states: Floats, regime: Regime) -> Floats:
        """Whether a sliding mass has turned back, or a held one is pulled loose."""
        reversed_ = self.speeds(states) * regime < 0
        loose = np.equal(regime, 0) & (np.abs(self._pull(states)) > self.resistance)
        return np.asarray(((reversed_ | loose) & (self.resistance > 0)).any(axis=-1))

    def _locate(self, state: Floats, regime: Regime, halves: Floats) -> tuple[float, Floats]:
        """The share of a step after which the regime has just ended, and the state then."""
        share, after = 0.0, (1.0, halves[0] @ state)
        for level, stepper in enumerate(halves[1:], start=1):
            trial = stepper @ state
            if self._broken(trial, regime):
                after = share + 0.5**level, trial
            else:
                share, state = share + 0.5**level, trial
        return after

    def _stepper(self, regime: Regime, step: float) -> tuple[Floats, Floats]:
        """Matrices that advance a state by 0, 1, 2, … steps, and by 1, ½, ¼, … of a step."""
        from scipy.linalg import expm

        if (regime, step) not in self._steppers:
            links = len(self.stiffness)
            unit = np.eye(links + len(self.inertia) + 1)
            net = -self.incidence.T @ self.torques(unit).T
            net[:, -1] = self.applied - self.resistance * regime
            rates = np.zeros_like(unit)
            rates[:links, links:-1] = self.incidence
            rates[links:-1] = net * (np.abs(regime) / self.inertia)[:, None]
            halves = expm(rates * step * 0.5 ** np.arange(_HALVINGS)[:, None, None])
            # Round-off must not set a held mass creeping.
            still = ~rates.any(axis=1)
            halves[:, still] = unit[still]
            powers = [unit]
            for _ in range(_BLOCK):
                powers.append(halves[0] @ powers[-1])
            self._steppers[regime, step] = np.array(powers), halves
        return self._steppers[regime, step]
