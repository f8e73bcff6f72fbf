"""Which tip decides a run."""

import numpy as np

from fracture.core.arrays import Floats
from fracture.growth.stops import StopReason, link_up_margins
from fracture.runs.history import CrackHistory, layout_of, modelled_indices
from fracture.runs.measures import peaks_of, sizes_of

_TIED = 1e-6


def governing_tip(run: CrackHistory) -> int:
    """The index of the tip that reached the stop; where none did alone, that of the highest K."""
    last = run.steps[-1]
    indices = modelled_indices(last.tips)
    if len(indices) == 1:
        return indices[0]
    margins = _margins(run)
    tied = margins <= margins.min() + _TIED  # as two tips that link up with each other are
    return indices[int(np.where(tied, peaks_of(last)[1], -np.inf).argmax())]


def linked_with(run: CrackHistory) -> str:
    """The crack or hole that the governing tip is nearest to linking up with, by its key."""
    layout, last = layout_of(run), run.steps[-1]
    margins = link_up_margins(layout, *peaks_of(last))[layout.source[governing_tip(run)]]
    return layout.neighbour_name(int(margins.argmin()))


def _margins(run: CrackHistory) -> Floats:
    """Of each modelled tip, against the run's stop."""
    last, layout, growth = run.steps[-1], layout_of(run), run.case.growth
    lengths, depths, *_ = sizes_of(last)
    if run.stop_reason == StopReason.LINK_UP:
        return np.asarray(link_up_margins(layout, *peaks_of(last)).min(axis=1))
    if run.stop_reason == StopReason.GEOMETRY_LIMIT:
        return 1 - lengths / layout.room
    if run.stop_reason == StopReason.CRACK_LENGTH and growth:
        asked = ((lengths, growth.stop_at), (depths, growth.stop_at_depth))
        return np.asarray(np.min([1 - sizes / stop for sizes, stop in asked if stop], axis=0))
    return np.zeros(len(lengths))
