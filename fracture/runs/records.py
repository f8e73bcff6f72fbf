"""A run as plain JSON values, which a folder stores and a sweep's workers send."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from fracture.case import Case
from fracture.case.features import disbond_growth
from fracture.crack.modes import MODES, opening_only, slides
from fracture.crack.site import Site, all_sites, on_paths, stored_paths
from fracture.runs.events import events_of
from fracture.runs.history import modelled, step_with
from fracture.runs.legacy import corrections, is_linearised, notices_from
from fracture.runs.results import Run, Step
from fracture.runs.stored_case import file_warnings
from fracture.runs.tips import tip_with, with_images

Json = dict[str, Any]


def step_json(step: Step) -> Json:
    """Mirror images are left out. The modes are listed only for a tip that slides."""
    fronts = [
        {
            "a": tip.a,
            "depth": tip.depth,
            "points": tip.front.tolist(),
            "levels": list(step.levels),
            "J": tip.J_levels.tolist(),
            "K": tip.K_levels.tolist(),
            **({"modes": tip._modes.tolist()} if slides(tip._modes) else {}),
        }
        for tip in modelled(step)
    ]
    loose = {"disbond_half_height": step.disbond_half_height} if step.disbond_half_height else {}
    return {"cycles": step.cycles, "fronts": fronts, **loose}


def step_from(values: Json, case: Case, sites: Sequence[Site]) -> Step:
    """`sites` are those of all the case's tips. Raises ValueError if the values do not fit."""
    fronts, own = values["fronts"], [site for site in sites if site.mirror_of is None]
    if len(fronts) != len(own):
        raise ValueError(f"it has {len(fronts)} fronts, and its case needs {len(own)}")
    levels, tips = tuple(fronts[0]["levels"]), []
    for site, front in zip(own, fronts, strict=True):
        points, J, K = (np.array(front[name], float) for name in ("points", "J", "K"))
        if K.shape != (len(levels), len(points)) or points.shape[1] != 3:
            raise ValueError("K does not match the front")
        if not np.isfinite(float(values["cycles"]) + points.sum() + K.sum()):
            raise ValueError("a value is not a number")
        modes = np.array(front["modes"], float) if "modes" in front else opening_only(K)
        if modes.shape != (len(levels), len(MODES), len(points)) or not np.isfinite(modes).all():
            raise ValueError("the modes of K do not match the front")
        tip = tip_with(case, site, float(front["a"]), float(front["depth"]), points, modes)
        tips.append(replace(tip, J_levels=J))
    loose = float(values["disbond_half_height"]) if disbond_growth(case) else None
    return step_with(float(values["cycles"]), levels, with_images(sites, tips), loose)


def sites_in(step: Json, sites: Sequence[Site]) -> Sequence[Site]:
    """On the paths of a stored step, which hold for the fronts before it too."""
    knots = step["state"].get("paths")
    return on_paths(sites, stored_paths(sites, knots)) if knots else sites


@dataclass
class Record:
    """Each step holds its front, the fronts `before` it since the last one, and a `state`."""

    case: Case
    steps: list[Json] = field(default_factory=list)
    result: Json | None = None
    """stop_reason, cycles, cycles_error, K_error, path_error and warnings; None until it ends"""

    def run(self, *, out: Path | None, fronts_solved: int = 0) -> Run:
        solved, history, sites = [], [], all_sites(self.case)
        for values in self.steps:
            placed = sites_in(values, sites)
            history += [step_from(each, self.case, placed) for each in (*values["before"], values)]
            solved.append(history[-1])
        result = self.result or {"warnings": ["The run is not finished; resume it."]}
        states = tuple(values["state"] for values in self.steps)
        corrected = [*corrections(self.case, states, self.result), *file_warnings(self.case)]
        run = Run(
            case=self.case,
            steps=tuple(solved),
            history=tuple(history),
            stop_reason=result.get("stop_reason"),
            cycles_error=result.get("cycles_error"),
            K_error=result.get("K_error"),
            path_error=result.get("path_error", 0.0) if self.result else None,
            fronts_solved=fronts_solved,
            warnings=tuple(dict.fromkeys([*notices_from(result), *corrected])),
            out=out,
            _states=states,
        )
        return replace(run, events=events_of(run, _buckled_at(solved, states))) if solved else run


def _buckled_at(solved: list[Step], states: tuple[Json, ...]) -> Step | None:
    """The front from which the model is linear: the one that the first linear step began on."""
    first = next((k for k, state in enumerate(states) if is_linearised(state)), None)
    return None if first is None else solved[max(first - 1, 0)]
