"""One state of the repair, intact or lost: its critical crack and its inspection interval."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from statistics import NormalDist

from fracture.assessment.geometry_factor import GeometryFactor, geometry_factor
from fracture.assessment.inputs import Inputs
from fracture.assessment.strength import TOUGHNESS, ResidualStrength, Strength
from fracture.core.arrays import Floats
from fracture.growth.stops import StopReason
from fracture.runs.history import modelled_indices
from fracture.runs.law_warnings import library_toughness
from fracture.runs.measures import is_through
from fracture.runs.path import CrackPath, value_at
from fracture.runs.results import Run

FOUND = "found"
LOWER_BOUND = "lower bound"
ARREST = "arrest"
CRITICAL_AT_START = "critical at the start"
NOT_DETECTABLE = "critical before detectable"
NOT_ASSESSED = "not assessed"

OWN_CRACK, REPAIRED_FRONT, REPAIRED_GROWTH = "own crack", "repaired front", "repaired growth"

PROBABILITIES = (0.001, 0.05, 0.5, 0.95)

_AT_BREAKTHROUGH = (
    "The crack turns critical as it breaks through, where K peaks on the thin sliver at the far "
    "face. That may be a local tear, after which the strength recovers; no credit is taken for it."
)


@dataclass(frozen=True, kw_only=True)
class LifeQuantile:
    """The lives that this share of cracks falls short of, from the scatter in C alone."""

    probability: float
    cycles: float | None
    cycles_to_critical: float | None


@dataclass(frozen=True, kw_only=True, eq=False)
class Scenario:
    """A crack's growth, judged at limit load. Lengths are in mm; errors are fractions."""

    run: Run = field(repr=False)
    status: str
    """How to read `interval`; docs/how-to/assessment.md lists the values."""
    lower_bound: bool
    """The run ended first: `critical_a` and `cycles_to_critical` are lower bounds."""
    critical_a: float | None
    """The greatest length of any tip when one of them is critical"""
    critical_a_error: float | None
    critical_depth: float | None
    critical_by: str | None
    cycles_to_critical: float | None
    cycles_to_detectable: float | None
    """None if the crack is not detectable by the run's end"""
    detectable_at_start: bool
    """The starting crack is past the detectable size, and the interval is counted from it."""
    interval: float | None
    interval_error: float | None
    interval_from: str = OWN_CRACK
    """With the patch lost, the crack that grew under it can give a shorter interval."""
    residual_strength: tuple[ResidualStrength, ...] = field(repr=False)
    life_spread: tuple[LifeQuantile, ...] = field(repr=False)
    geometry_factor: GeometryFactor | None = field(repr=False)
    last_front: Floats = field(repr=False)
    """The first tip's critical front, or else its last one"""
    place: float = field(repr=False)
    """Where that front lies on the run's CrackPath"""
    warnings: tuple[str, ...] = field(repr=False)
    governing_tip: int = 0
    """The index of the tip that is critical, or else has the highest K at limit load at the end"""
    critical_lengths: tuple[float, ...] | None = None
    """The length of each of the run's `tips` where `critical_a` is reached"""
    detected_tip: int | None = None
    """The index of the tip that is detectable first"""
    interval_tip: int | None = None
    """That of the tip that ends the interval by turning critical, in whichever run that is"""
    used_at_start: float = field(default=0.0, repr=False)
    """The share of the plate's strength that limit load uses with the starting crack"""

    @property
    def cycles(self) -> float | None:
        """The life to the run's own stop, under the service loads."""
        return self.run.cycles


def judge(run: Run, inputs: Inputs, *, rated: bool = True) -> Scenario:
    """Find the critical and the detectable crack on a finished run's path.

    Unless `rated`, the plate's residual strength is left out.
    """
    path, table, metal = CrackPath(run), inputs.table, run.case.plate.material
    strength = Strength(path, inputs.limit_level, rated=rated)
    critical = strength.critical()
    judged = bool(metal.toughness or metal.yield_strength)
    place, how = critical or (path.end, None)
    arrests = critical is None and run.stop_reason == StopReason.ARREST
    to_critical = path.cycles_at(place) if judged and not arrests else None

    shown = path.on_face(table.inspection_face)
    seen = path.reaching(shown, table.detectable_a) if table.detectable_a else None
    to_detectable = None if seen is None else path.cycles_at(seen)
    interval = None
    if to_critical is not None and (table.detectable_a or critical and place == 0):
        between = 0.0 if to_detectable is None else max(0.0, to_critical - to_detectable)
        interval = between / table.scatter_factor

    if interval is None:
        status = ARREST if arrests and judged else NOT_ASSESSED
    elif critical is None:
        status = LOWER_BOUND
    else:
        status = FOUND if interval else NOT_DETECTABLE if place else CRITICAL_AT_START

    a = value_at(place, path.a)
    moved = _places_within_error(strength, run)
    interval_error, of_life = None, path.cycles_error
    if interval and to_critical and of_life is not None:
        shift = max(abs(path.cycles_at(other) - to_critical) for other in moved)
        interval_error = of_life + shift / (interval * table.scatter_factor)
    tip, lengths = strength.governing_tip(place, how), [each.a for each in path.step(place).tips]
    factor = geometry_factor(path, tip)
    popped = [_AT_BREAKTHROUGH] if how == TOUGHNESS and path.just_through(place) else []
    typical = dict.fromkeys(_of_toughness(run, strength, path.cycles_at(place)))
    return Scenario(
        run=run,
        status=status,
        lower_bound=judged and critical is None,
        critical_a=a if judged else None,
        critical_a_error=max(abs(value_at(p, path.a) / a - 1) for p in moved) if critical else None,
        critical_depth=value_at(place, path.depth) if judged else None,
        critical_by=how if judged else None,
        cycles_to_critical=to_critical,
        cycles_to_detectable=to_detectable,
        detectable_at_start=bool(table.detectable_a and shown[0] > table.detectable_a * 1.000001),
        interval=interval,
        interval_error=interval_error,
        residual_strength=strength.residual,
        life_spread=_spread(run.cycles, to_critical, table.log_C_deviation),
        geometry_factor=factor,
        last_front=path.front(place),
        place=place,
        warnings=(*run.warnings, *strength.warnings, *_of_factor(factor), *popped, *typical),
        used_at_start=strength.used_at_start,
        governing_tip=tip,
        interval_tip=tip if critical and interval is not None else None,
        critical_lengths=tuple(lengths) if judged else None,
        detected_tip=None if seen is None else _longest_on(table.inspection_face, path, seen),
    )


def _longest_on(face: str, path: CrackPath, place: float) -> int:
    tips = modelled_indices(path.run.steps[0].tips)
    return max(tips, key=lambda k: value_at(place, path.of_tip(k).on_face(face)))


def _places_within_error(strength: Strength, run: Run) -> list[float]:
    """Where the crack would be critical if K were off by its numerical error, either way."""
    error = run.K_error or 0.0
    estimates = (strength.estimate(1 + sign * error) for sign in (1, -1))
    return [found[0] if found else strength.path.end for found in estimates]


def _spread(
    cycles: float | None, to_critical: float | None, deviation: float | None
) -> tuple[LifeQuantile, ...]:
    """C scales every rate alike, so the path stays and each life goes as 1 / C."""
    if deviation is None:
        return ()
    factors = {p: 10 ** (deviation * NormalDist().inv_cdf(p)) for p in PROBABILITIES}
    return tuple(
        LifeQuantile(
            probability=probability,
            cycles=cycles and cycles * factor,
            cycles_to_critical=to_critical and to_critical * factor,
        )
        for probability, factor in factors.items()
    )


def _of_toughness(run: Run, strength: Strength, cycles: float) -> Iterator[str]:
    """Warn if a library's toughness, or the low end of its range, is reached by these cycles."""
    for row in strength.residual:
        if row.cycles <= cycles:
            through = is_through(row.depth, run.case.plate.thickness)
            # The critical front lies on the toughness only to the search's tolerance.
            yield from library_toughness(run.case, K_max=1.01 * row.K_limit, through=through)


def _of_factor(factor: GeometryFactor | None) -> list[str]:
    if factor is None or abs(factor.life_ratio - 1) <= 0.02:
        return []
    return [
        f"Integrating the geometry factor gives {factor.life_ratio:.3g} times the run's life: the "
        "leading point stalls or jumps, which one length cannot describe."
    ]
