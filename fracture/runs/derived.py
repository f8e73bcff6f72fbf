"""The files of a finished run that are for other programs: its table and its fronts."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np

from fracture.runs.history import Step, modelled_indices
from fracture.runs.measures import highest_k, length_on_faces
from fracture.runs.readings import MODE_NAMES, any_slides, leading_point, leaves_x, mean_modes
from fracture.runs.results import Run
from fracture.runs.tips import Tip

_COLUMNS = ("a [mm]", "a_bottom [mm]", "a_top [mm]", "depth [mm]", "K_max [MPa*m^0.5]")
_PLACE = ("x [mm]", "y [mm]")
_MODES = tuple(f"{name} [MPa*m^0.5]" for name in MODE_NAMES)
FRONT_FIELDS = ("K_max", "K_min", *MODE_NAMES)
"""What a file of fronts holds of each tip, point by point."""

Row = dict[str, float | None]


def history_table(run: Run) -> str:
    """The greatest sizes and K of any tip. Where tips differ, each one's own follow.

    Last come the leading points if a path is not along x, and the mean modes if a tip slides.
    """
    listed = _listed(run)
    prefixes = {index: f"tip{index}_" * (len(listed) > 1) for index in listed}
    placed, sliding = leaves_x(run), any_slides(run)

    def sizes(at: Step | Tip, K: float, prefix: str = "") -> Row:
        return _named(prefix, _COLUMNS, [at.a, *length_on_faces(run.case, at), at.depth, K])

    def row(step: Step) -> Row:
        values: Row = {"cycles": step.cycles, **sizes(step, highest_k(step))}
        tips = {prefix: step.tips[index] for index, prefix in prefixes.items()}
        for prefix, tip in tips.items():
            values |= sizes(tip, tip.K_max.max(), prefix) if prefix else {}
        for prefix, tip in tips.items():
            values |= _named(prefix, _PLACE, leading_point(tip)) if placed else {}
            values |= _named(prefix, _MODES, mean_modes(tip)) if sliding else {}
        loose = step.disbond_half_height
        return values | ({"disbond_half_height [mm]": loose} if loose else {})

    rows = [row(step) for step in run.history]
    cells = (("" if value is None else f"{value:.7g}" for value in r.values()) for r in rows)
    return "".join(",".join(line) + "\n" for line in (rows[0], *cells))


def _named(prefix: str, columns: Iterable[str], values: Iterable[float | None]) -> Row:
    return {prefix + column: value for column, value in zip(columns, values, strict=True)}


def write_fronts(run: Run, path: Path) -> None:
    """The solved fronts as lines for ParaView."""
    import meshio

    indices = _listed(run)
    tips = [step.tips[index] for step in run.steps for index in indices]
    number = np.concatenate([np.full(len(tip.front), k) for k, tip in enumerate(tips)])
    starts = np.flatnonzero(np.diff(number) == 0)
    values = {
        "cycles": np.array([step.cycles for step in run.steps])[number // len(indices)],
        **{name: np.concatenate([getattr(tip, name) for tip in tips]) for name in FRONT_FIELDS},
    }
    if len(indices) > 1:
        values["tip"] = np.array(indices)[number % len(indices)]
    lines = [("line", np.column_stack([starts, starts + 1]))]
    meshio.Mesh(np.vstack([tip.front for tip in tips]), lines, point_data=values).write(path)


def _listed(run: Run) -> list[int]:
    """Every tip; or just the first, if the only other is its mirror image."""
    return list(range(len(run.tips))) if len(modelled_indices(run.tips)) > 1 else [0]
