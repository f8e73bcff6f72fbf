"""What an analysis returns. Lengths are in mm, J in N/mm and K in MPa sqrt(m)."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from fracture.case import Case
from fracture.case.features import disbond_of
from fracture.core.arrays import Floats
from fracture.core.errors import InputError
from fracture.growth.rate import GrowthRate
from fracture.growth.stops import StopReason
from fracture.runs.governing import governing_tip
from fracture.runs.history import CrackHistory, modelled_indices
from fracture.runs.history import Step as Step
from fracture.runs.path import CrackPath
from fracture.runs.tips import Tip as Tip


@dataclass(frozen=True, kw_only=True, eq=False)
class StressIntensity:
    """J and K along the fronts at the peak load. Both are negative where the crack would close.

    `front`, `J`, `K` and `K_rms` are those of the first tip.
    """

    front: Floats = field(repr=False)
    """(points, 3): x, y, z from one end of the front to the other"""
    J: Floats = field(repr=False)
    K: Floats = field(repr=False)
    K_rms: float
    """K from the mean of J over the front's length"""
    K_error: float
    """The estimated numerical error of K_rms, as a fraction; the greatest of any tip"""
    domain_spread: float
    """How much K_rms differs between two integration domains, as a fraction"""
    warnings: tuple[str, ...]
    tips: tuple[Tip, ...] = field(default=(), repr=False)
    """Every tip, crack by crack. Of a crack's two, the one at greater x is first."""
    disbond_G: float | None = None
    """The energy released per area as the disbond's half_height grows; None without a disbond"""
    disbond_G_error: float | None = None
    """Its estimated numerical error, as a fraction"""

    @property
    def governing_tip(self) -> int:
        """The index of the tip with the highest K_rms."""
        return max(modelled_indices(self.tips), key=lambda k: self.tips[k].K_rms, default=0)


@dataclass(frozen=True, kw_only=True)
class Event:
    """Something that changes how the crack grows, and when it happens."""

    kind: str
    """entered_patch, left_patch, entered_flange, left_flange, breakthrough or buckled"""
    cycles: float
    a: float
    """The length of the tip's leading point"""
    tip: int = 0
    """Its index in `Run.tips`. The plate buckles as a whole, which names the longest."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Run(CrackHistory):
    """A crack's growth from its starting front to a stop.

    It also has the fields of `CrackHistory`: case, steps, history, stop_reason and cycles_error.
    """

    K_error: float | None
    """The estimated numerical error of K, as a fraction"""
    fronts_solved: int
    """In the call that returned this run"""
    warnings: tuple[str, ...]
    out: Path | None
    """The folder that stores the run"""
    events: tuple[Event, ...] = ()
    path_error: float | None = 0.0
    """How far a tip may lie to the side of its true path, in mm. It is 0 where none can turn, and
    None for a run that is not finished."""
    _states: tuple[dict[str, Any], ...] = field(default=(), repr=False)
    """The stepper's stored state at each solved front"""

    @property
    def cycles(self) -> float | None:
        """The life. None after arrest, and for a run that is not finished."""
        return None if self.stop_reason in (None, StopReason.ARREST) else self.steps[-1].cycles

    @property
    def front(self) -> Floats:
        """The first tip's last front."""
        return self.steps[-1].front

    @property
    def tips(self) -> tuple[Tip, ...]:
        """Every tip at the end, crack by crack. Of a crack's two, the one at greater x is first."""
        return self.steps[-1].tips

    @property
    def governing_tip(self) -> int:
        """The index of the tip that reached the stop, or else of the one with the highest K."""
        return governing_tip(self)

    @property
    def disbond_half_height(self) -> float | None:
        """At the end; None without a disbond."""
        disbond = disbond_of(self.case)
        return (self.steps[-1].disbond_half_height or disbond.half_height) if disbond else None

    def step_at(self, *, a: float | None = None, cycles: float | None = None) -> Step:
        """All the fronts when any tip first reaches `a`, or after so many cycles."""
        return self._at("step_at", a, cycles)

    def front_at(self, *, a: float | None = None, cycles: float | None = None) -> Floats:
        """The first tip's front (points, 3) in that step."""
        return self._at("front_at", a, cycles).front.copy()

    def _at(self, caller: str, a: float | None, cycles: float | None) -> Step:
        if (a is None) == (cycles is None):
            raise InputError(f"{caller} needs exactly one of a and cycles.")
        name, wanted = ("a", a) if cycles is None else ("cycles", cycles)
        assert wanted is not None
        path = CrackPath(self)
        return path.step(path.place_asked_for(name, wanted))

    def show(self, **options: Any) -> Any:
        """Show the fronts in PyVista; see `fracture.view` for the options."""
        from fracture.views import view

        return view(self, **options)


def service_life(case: Case, cycles: float | None) -> dict[str, float | None]:
    """Cycles of a spectrum as passes, and as flights and hours where the case says how many."""
    load = case.load
    if load.spectrum is None:
        return {}
    per_pass = GrowthRate.of(case).cycles_per_pass
    assert per_pass is not None
    units = {"passes": 1.0, "flights": load.flights_per_pass, "hours": load.hours_per_pass}
    return {
        name: None if cycles is None else cycles / per_pass * each
        for name, each in units.items()
        if each is not None
    }
