"""What happened to each tip on its way, found from a run's fronts."""

from collections.abc import Iterable, Iterator

import lazy_loader
import numpy as np

from fracture.case import Case
from fracture.case.outline import outline
from fracture.crack.site import Site
from fracture.runs.history import layout_of, modelled_indices
from fracture.runs.path import CrackPath
from fracture.runs.results import Event, Run, Step

shapely = lazy_loader.load("shapely")


def events_of(run: Run, buckled_at: Step | None) -> tuple[Event, ...]:
    """In the order of their cycles. `buckled_at` is the front from which the model was linear.

    A tip that is the mirror image of another has that one's events, and they are listed once.
    """
    sites, indices = layout_of(run).sites, modelled_indices(run.steps[0].tips)
    events: list[Event] = []
    for tip in indices:
        path = CrackPath(run).of_tip(tip)
        events += _crossings(path, sites[tip])
        for before in map(path.step, path.breakthroughs):
            events.append(Event(kind="breakthrough", cycles=before.cycles, a=before.a, tip=tip))
    if buckled_at is not None:
        tip = max(indices, key=lambda index: buckled_at.tips[index].a)
        events.append(Event(kind="buckled", cycles=buckled_at.cycles, a=buckled_at.a, tip=tip))
    return tuple(sorted(events, key=lambda event: event.cycles))


def _crossings(path: CrackPath, site: Site) -> Iterator[Event]:
    """Where a tip's leading point passes under the patch or a flange, or out from under it."""
    lengths = np.maximum.accumulate(path.a)
    for part, span in _covers(path.run.case, site):
        for verb, edge in zip(("entered", "left"), sorted(span), strict=True):
            if lengths[0] * (1 - 1e-12) <= edge < lengths[-1] * (1 - 1e-9):
                at = max(edge, lengths[0])
                cycles = np.interp(at, lengths, path.cycles)  # as it leaves a stall at the edge
                yield Event(kind=f"{verb}_{part}", cycles=float(cycles), a=edge, tip=site.index)


def _covers(case: Case, site: Site) -> Iterator[tuple[str, Iterable[float]]]:
    """What is bonded over a path, with the two lengths at which that starts and ends."""
    path, half = site.path, case.plate.length
    if path.is_along_x:
        spans = [("flange", stringer.span) for stringer in case.stringers]
        if case.patch:
            spans = [("patch", s) for s in outline(case.patch).spans(path.origin.imag)] + spans
        yield from ((part, path.station_of(np.array(x) + 0j).tolist()) for part, x in spans)
        return
    parts = [("patch", outline(case.patch).polygon)] if case.patch else []
    parts += [("flange", shapely.box(s.span[0], -half, s.span[1], half)) for s in case.stringers]
    line = shapely.LineString(path.polyline(site.room))
    for part, area in parts:
        for piece in shapely.get_parts(shapely.line_merge(line.intersection(area))):
            x, y = shapely.get_coordinates(piece)[[0, -1]].T
            yield part, path.station_of(x + 1j * y).tolist()
