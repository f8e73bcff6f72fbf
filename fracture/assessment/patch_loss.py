"""The interval if the patch comes off on the day of an inspection.

The bare plate then starts from the largest repaired crack that the inspection can miss. Its leading
point may be far ahead of the length on the inspected face, and of any crack that the bare plate
would hide by itself. It lies on the path that it cut under the patch, and from there finds its own.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from fracture.analysis.accuracy import accuracy_of
from fracture.analysis.front_solver import FrontSolver
from fracture.analysis.warnings import BUCKLED, for_disagreement
from fracture.assessment.cracks import Cracks
from fracture.assessment.enclosing import Start, encloses, enclosing_start
from fracture.assessment.inputs import Inputs
from fracture.assessment.scenario import (
    ARREST,
    CRITICAL_AT_START,
    FOUND,
    LOWER_BOUND,
    NOT_DETECTABLE,
    REPAIRED_FRONT,
    REPAIRED_GROWTH,
    Scenario,
)
from fracture.assessment.strength import ligament_used
from fracture.case import Assessment, Case
from fracture.crack.layout import Layout
from fracture.crack.modes import Mixing
from fracture.growth.stops import StopReason, link_up_margins
from fracture.runs.history import layout_of
from fracture.runs.measures import sizes_of
from fracture.runs.path import CrackPath, value_at
from fracture.runs.results import Run

_OWN_ENDS = (StopReason.ARREST, StopReason.TOUGHNESS, StopReason.NET_SECTION, StopReason.LINK_UP)
"""The stops past which the crack would not grow by fatigue, however the run were set up."""
_LINKED = 0.02
"""A run that ends by link-up is within this margin of it."""
_AS_LONG = 0.01
_OTHER_PATH = 0.1
"""Two paths differ if they part by this share of the critical length."""
_END_ZONE = 0.1
"""The share of a front, at each end, whose K does not by itself make a repaired crack critical.

Where a lagging front meets a face obliquely, K is singular: it rises as the mesh is refined.
"""


@dataclass(frozen=True, kw_only=True, eq=False)
class MissedCrack:
    """The largest crack of a run that an inspection can miss. Lengths are in mm."""

    a: float
    """Of its leading point; like the next two, the greatest of any tip"""
    depth: float
    a_inspected: float
    """On the inspected face"""
    cycles: float
    lower_bound: bool
    """The run was stopped before the crack was detectable, so a larger one can be missed."""
    cracks: Cracks = field(repr=False)


def missed_crack(run: Run, table: Assessment) -> MissedCrack:
    assert table.detectable_a is not None
    path = CrackPath(run)
    shown = path.on_face(table.inspection_face)
    seen = path.reaching(shown, table.detectable_a)
    place = path.end if seen is None else seen
    return MissedCrack(
        a=value_at(place, path.a),
        depth=value_at(place, path.depth),
        a_inspected=value_at(place, shown),
        cycles=path.cycles_at(place),
        lower_bound=seen is None and run.stop_reason not in _OWN_ENDS,
        cracks=Cracks.of(path.step(place)),
    )


def after_repair(
    lost: Scenario, intact: Scenario, inputs: Inputs, judged: Callable[[Start], Scenario]
) -> Scenario:
    """The bare plate's scenario, with the shortest of three intervals.

    They are its own; that from the largest repaired crack that can be missed, which `judged` grows
    without the patch; and the time in which the repaired crack outgrows the bare plate's critical
    one, should the patch come off just before the next inspection. The second is 0 if limit load
    fails the bare plate with the repaired front as it stands.
    """
    table = inputs.table
    if table.detectable_a is None or lost.status not in (FOUND, LOWER_BOUND, ARREST):
        return lost
    missed = missed_crack(intact.run, table)
    options = [lost]

    def add(source: str, interval: float, status: str, error: float | None = None) -> None:
        found = replace(lost, interval=interval, status=status, interval_error=error)
        options.append(replace(found, interval_from=source, interval_tip=None))

    outgrown = _cycles_to_outgrow(intact.run, lost)
    too_long = outgrown is not None and outgrown <= missed.cycles
    too_long = too_long or _is_linked(intact.run, missed)
    inside = anywhere = 0.0
    doubts: list[str] = []
    if not too_long:
        inside, anywhere, doubts = _toughness_used(lost.run.case, missed, inputs)
    if too_long or inside >= 1:
        add(REPAIRED_FRONT, 0.0, NOT_DETECTABLE)
    elif missed.lower_bound:
        add(REPAIRED_FRONT, 0.0, LOWER_BOUND)
    else:
        if outgrown is not None:
            between = outgrown - missed.cycles
            error = _error_of_outgrowing(intact.run, lost, outgrown, between)
            add(REPAIRED_GROWTH, between / table.scatter_factor, FOUND, error)
        if not encloses(lost.run.case, missed_crack(lost.run, table).cracks, missed.cracks):
            grown = judged(enclosing_start(lost.run.case, missed.cracks))
            if grown.interval is not None:
                status = NOT_DETECTABLE if grown.status == CRITICAL_AT_START else grown.status
                add(REPAIRED_FRONT, grown.interval, status, grown.interval_error)
                warnings = tuple(dict.fromkeys((*lost.warnings, *grown.warnings)))
                options[-1] = replace(
                    options[-1], warnings=warnings, interval_tip=grown.interval_tip
                )
    limited = [each for each in options if each.interval is not None]
    shortest = min(limited, key=lambda s: (s.interval, s.status == LOWER_BOUND), default=lost)
    shortest = replace(shortest, warnings=tuple(dict.fromkeys((*shortest.warnings, *doubts))))
    if shortest.interval == 0 or anywhere < 1:
        return shortest
    tears = (
        f"On the repaired front that an inspection can miss (a = {missed.a:.3g} mm), K at limit "
        f"load is {anywhere:.2f} times the toughness where the front meets a face. The interval "
        "takes that for a local tear, which straightens the front and stops."
    )
    return replace(shortest, warnings=(*shortest.warnings, tears))


def _is_linked(repaired: Run, missed: MissedCrack) -> bool:
    """Whether the missed crack has all but met another crack or a hole."""
    layout, path = layout_of(repaired), CrackPath(repaired)
    if not layout.has_neighbours or not missed.cycles:
        return False
    lengths = sizes_of(path.step(path.grown_to(path.cycles, missed.cycles))).lengths
    return bool(link_up_margins(layout, lengths, 0 * lengths).min() < _LINKED)


def _toughness_used(
    bare: Case, missed: MissedCrack, inputs: Inputs
) -> tuple[float, float, list[str]]:
    """The bare plate's highest K at limit load over the toughness: inside the ends, and anywhere.

    The first is over the K of link-up, if that is less. Warnings come with them. A front that has
    not grown is the bare plate's own starting one, which is judged already.
    """
    metal = bare.plate.material
    links = metal.yield_strength and Layout(bare).has_neighbours
    if not (metal.toughness or links) or missed.cycles == 0:
        return 0.0, 0.0, []
    bare, accuracy = missed.cracks.held_by(bare), accuracy_of(bare)
    fronts, coefficients = missed.cracks.modelled(bare)
    front_solver = FrontSolver(bare, accuracy.density)
    K = front_solver.stable_k(fronts, coefficients, [inputs.limit_level])[0, 0]
    whole = Mixing.of(bare).whole
    inside, anywhere = (
        np.array(
            [
                whole(k @ tip.spline(np.linspace(end, 1 - end, 21)).T).max()
                for tip, k in fronts.each(K)
            ]
        )
        for end in (_END_ZONE, 0.0)
    )
    toughness, used = metal.toughness or np.inf, 0.0
    if links:
        layout = Layout(bare, fronts.paths)
        used = ligament_used(layout, fronts.lengths(coefficients), inside).max()
    warnings = for_disagreement(front_solver.disagreement, missed.a)
    warnings += [BUCKLED] * front_solver.buckled
    return float(max(inside.max() / toughness, used)), float(anywhere.max() / toughness), warnings


def as_long_as_critical(path: CrackPath, lost: Scenario, factor: float = 1.0) -> float | None:
    """The first place at which a repaired crack has the bare plate's critical length.

    That is any tip at `critical_a`, or the tip that is critical there at its own length. On
    another path, such a tip may be sooner to get as far in the bare tip's direction. That counts
    too, since the K of a crack that has turned goes by its extent that way.
    """
    assert lost.critical_a is not None and lost.critical_lengths is not None
    places = [path.reaching(path.a, factor * lost.critical_a)]
    own = lost.critical_lengths[lost.governing_tip]
    for index, tip in enumerate(lost.run.steps[0].tips):
        if lost.governing_tip in (index, tip.mirror_of) and tip.a < own < lost.critical_a:
            places.append(path.reaching(path.of_tip(index).a, factor * own))
    for index, length in _deciding_tips(lost):
        bare = lost.run.tips[index]._path
        if not (bare.is_straight and path.run.steps[-1].tips[index]._path.is_straight):
            tips = (step.tips[index] for step in path.run.history)
            points = np.array([bare.at(length), *(tip._path.at(tip.a) for tip in tips)])
            critical, *extents = ((points - bare.origin) / bare.heading(length)).real
            places.append(path.reaching(np.array(extents), factor * critical))
    return min((place for place in places if place is not None), default=None)


def _deciding_tips(lost: Scenario) -> list[tuple[int, float]]:
    """The index and critical length of the critical tip, the longest, and any as long as those."""
    assert lost.critical_lengths is not None
    lengths = lost.critical_lengths
    deciding = np.array([lengths[lost.governing_tip], max(lengths)])
    return [
        (k, length)
        for k, (length, start) in enumerate(zip(lengths, lost.run.steps[0].tips, strict=True))
        if length > start.a and abs(length / deciding - 1).min() < _AS_LONG
    ]


def of_other_paths(repaired: Run, lost: Scenario) -> Iterator[str]:
    """Warn if the bare plate's critical length is applied to a crack that lies elsewhere."""
    if lost.critical_a is None or lost.critical_lengths is None:
        return
    tips = zip(repaired.tips, lost.run.tips, lost.critical_lengths, strict=True)
    shared = ((own._path, bare._path, min(own.a, length)) for own, bare, length in tips)
    apart = max(float(abs(own.at(a) - bare.at(a))) for own, bare, a in shared)
    if apart > _OTHER_PATH * lost.critical_a:
        yield (
            f"The repaired crack runs up to {apart:.2g} mm from the bare plate's. The time for "
            "which it is safe if the patch is lost comes from the bare plate's critical size, and "
            "not from K on the repaired path, so it is approximate. It may be too long if that "
            "path leads nearer to a hole, an edge or another crack."
        )


def _cycles_to_outgrow(repaired: Run, lost: Scenario, factor: float = 1.0) -> float | None:
    """Until the repaired crack is as long, times a factor, and as deep as the bare critical one."""
    if lost.lower_bound or lost.critical_a is None or lost.critical_depth is None:
        return None
    path = CrackPath(repaired)
    long = as_long_as_critical(path, lost, factor)
    deep = path.reaching(path.depth, lost.critical_depth)
    return None if long is None or deep is None else path.cycles_at(max(long, deep))


def _error_of_outgrowing(
    repaired: Run, lost: Scenario, cycles: float, between: float
) -> float | None:
    """The repaired life's error, plus the cycles that the critical crack's error stands for."""
    sooner = _cycles_to_outgrow(repaired, lost, 1 - (lost.critical_a_error or 0.0))
    assert sooner is not None
    of_life = CrackPath(repaired).cycles_error
    return None if of_life is None else of_life + (cycles - sooner) / between
