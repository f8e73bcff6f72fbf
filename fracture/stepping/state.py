"""Everything that a stepper needs to go on from a front."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fracture.case import Case
from fracture.core.arrays import Floats
from fracture.core.notices import Code, Notice, notices_json
from fracture.crack.choice import fronts_named
from fracture.crack.fronts import Fronts
from fracture.crack.site import stored_paths
from fracture.crack.solved import SolvedFront
from fracture.growth.stops import StopReason
from fracture.runs.legacy import is_linearised, notices_from
from fracture.stepping.motion import Increment

Waypoint = tuple[float, Floats, Floats]
"""Cycles, coefficients, and K (levels, modes, size)."""


@dataclass(frozen=True, kw_only=True)
class FrontState:
    """A front on the crack's path, and the solved front next to it."""

    fronts: Fronts
    coefficients: Floats
    cycles: float
    solved: SolvedFront
    next_distance: float
    """The mean advance to try next, in mm."""
    cycles_error: float = 0.0
    """The stepping error so far."""
    path_error: float = 0.0
    """That of the paths, in mm"""
    stop: StopReason | None = None
    linearised: bool = False
    """Whether the plate has buckled, and the model has gone linear."""
    restart: SolvedFront | None = None
    """The front that the step to here began on, if that was solved again for it."""
    warnings: tuple[Notice, ...] = ()
    interpolated: tuple[Waypoint, ...] = ()
    """Interpolated fronts since the last state. They are no part of the stored state."""

    @property
    def K(self) -> Floats:
        return self.solved.k_near(self.coefficients)

    def warned(self, warning: Notice) -> "FrontState":
        return replace(self, warnings=tuple(dict.fromkeys((*self.warnings, warning))))

    def stopped(self, increment: Increment) -> "FrontState":
        """At the end of an increment too short to be worth a solution of its own."""
        coefficients, cycles = increment.end
        return replace(
            self, coefficients=coefficients, cycles=cycles, stop=increment.stop, interpolated=()
        )

    def state(self) -> dict[str, Any]:
        knots = [path.to_json() for path in self.fronts.paths]
        return {
            **({"paths": knots, "path_error": self.path_error} if any(knots) else {}),
            "shape": self.fronts.name,
            "coefficients": self.coefficients.tolist(),
            "solved": self.solved.to_json(),
            "next_distance": self.next_distance,
            "cycles_in_doubt": self.cycles_error,
            "stop": self.stop,
            "linearised": self.linearised,
            "restart": self.restart and self.restart.to_json(),
            **notices_json(self.warnings),
        }

    @classmethod
    def restored(cls, case: Case, cycles: float, state: dict[str, Any]) -> "FrontState":
        fronts = fronts_named(state["shape"], case, len(state["coefficients"]))
        return cls(
            fronts=fronts.along(
                stored_paths([tip.site for tip in fronts.tips], state.get("paths"))
            ),
            path_error=state.get("path_error", 0.0),
            coefficients=np.array(state["coefficients"]),
            cycles=cycles,
            solved=SolvedFront.from_json(state["solved"]),
            next_distance=state["next_distance"],
            cycles_error=state["cycles_in_doubt"],
            stop=state["stop"] and StopReason(state["stop"]),
            linearised=is_linearised(state),
            restart=SolvedFront.from_json(state["restart"]) if state.get("restart") else None,
            warnings=tuple(w for w in notices_from(state) if w.code != Code.BUCKLED),
        )
