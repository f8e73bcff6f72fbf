"""Lee and Lee's stepper: the fastest point advances by max_advance, the others in proportion."""

from dataclasses import replace

import numpy as np

from fracture.core.notices import Code, Notice
from fracture.crack.solved import SolvedFront
from fracture.growth.stops import StopReason
from fracture.stepping.controlled import Solve, waypoints
from fracture.stepping.hermite import HermiteK
from fracture.stepping.motion import Motion
from fracture.stepping.state import FrontState

_NEAR_A_STOP = 0.01
_UNSTABLE = Notice(
    "analysis.max_advance is past the explicit scheme's stability limit, so the front may "
    "oscillate and the life be far too short. Lower it, or remove analysis.stepping.",
    Code.UNSTABLE_STEP,
)


def explicit_step(here: FrontState, motion: Motion, solve: Solve, max_advance: float) -> FrontState:
    """da_i = (rate_i / highest rate) max_advance, which takes max_advance / highest rate cycles."""
    fronts, K = here.fronts, here.K
    highest = max(motion.rates(here.coefficients, K, reported=r).max() for r in (False, True))
    cycles = max_advance / highest
    distance = cycles * motion.speeds(here.coefficients, K).max()
    increment = motion.follow(
        here.solved.k_near, here.coefficients, here.cycles, distance, frozen=True
    )
    if increment.distance <= 1e-6 * distance:
        return here.stopped(increment)
    coefficients, total = increment.end
    solved = solve(coefficients)
    unstable = (total - here.cycles) * _fastest_decay(here, motion) > 2
    ahead = replace(
        here,
        fronts=fronts.along(solved.paths),
        coefficients=coefficients,
        cycles=total,
        solved=solved,
        stop=_confirmed_stop(increment.stop, motion.along(solved.paths), solved, total),
        interpolated=waypoints(increment, HermiteK(fronts, here.solved, solved)),
    )
    return ahead.warned(_UNSTABLE) if unstable else ahead


def _confirmed_stop(
    forecast: StopReason | None, motion: Motion, solved: SolvedFront, cycles: float
) -> StopReason | None:
    """A stop that was forecast from K's slopes must hold for the solved K, too."""
    margins = motion.margins(solved.coefficients, solved.K, cycles)
    if forecast and margins.get(forecast, 1.0) <= _NEAR_A_STOP:
        return forecast
    if forecast == StopReason.ARREST:
        moving = motion.speeds(solved.coefficients, (1 - _NEAR_A_STOP) * solved.K).any()
        return None if moving else StopReason.ARREST
    return motion.stop_at_once(solved.coefficients, solved.K, cycles)


def _fastest_decay(here: FrontState, motion: Motion) -> float:
    """Per cycle, of any bump on the front. Euler's method is stable up to 2 over this."""
    step = 1e-6 * here.fronts.tips[0].site.thickness
    fronts = here.coefficients + step * np.eye(here.fronts.size + 1, here.fronts.size, -1)
    velocities = np.array([motion.velocity(c, here.solved.k_near(c))[0] for c in fronts])
    return float(-np.linalg.eigvals((velocities[1:] - velocities[0]) / step).real.min())
