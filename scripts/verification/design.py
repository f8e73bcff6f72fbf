"""`design` against a full grid of patches."""

import sys
from collections.abc import Iterator
from contextlib import closing, suppress
from functools import partial
from itertools import product

import numpy as np

import fracture
from fracture.assessment.screening import screen
from fracture.assessment.stages import Stages
from fracture.case.layup import angles_of
from fracture.case.outline import outline
from verification.cases import paper
from verification.check import Check, below
from verification.parallel import each

_COMMON = {
    "plate.width": 120,
    "plate.length": 300,
    "plate.thickness": 2,
    "plate.material": "2024-T3",
    "patch.material": "boron/epoxy",
    "patch.width": 60,
    "patch.length": 100,
    "patch.taper": 10,
    "patch.layup": "[0]",
    "patch.ply_thickness": 0.132,
    "adhesive.material": "FM 73",
    "load.max_stress": 80,
    "growth.stop_at": 15,
    "analysis.accuracy": "draft",
    "assessment.limit_stress": 120,
    "assessment.design_a": 15,
    "assessment.averaging_length": 3,
    "design.layup": "[0_n]",
}
BENT = "One face, free to bend"
DESIGNS = {
    BENT: paper(
        _COMMON,
        {"load.grips": "free", "assessment.patch_strain": 0.004, "design.min_life": 60_000},
        {"design.n": [3, 12], "design.length": [40, 160], "design.taper": [2, 18]},
    ),
    "Both faces, cured, with a cold day": paper(
        _COMMON,
        {"patch.sides": 2, "analysis.nonlinear": False, "load.temperature_change": -100},
        {"assessment.patch_strain": 0.0022, "assessment.adhesive_shear_strain": 0.024},
        {"assessment.cases": [{"name": "cold", "stress": 0, "temperature_change": -170}]},
        {"design.n": [1, 10], "design.length": [24, 84], "design.taper": [0, 20]},
    ),
    "An ellipse": paper(
        _COMMON,
        {"patch.shape": "ellipse", "patch.taper": 8, "analysis.nonlinear": False},
        {"plate.support": "full", "assessment.averaging_length": 5, "design.min_life": 450_000},
        {"design.n": [2, 9], "design.length": [30, 90], "design.width": [36, 84]},
    ),
}
_LEVELS = 5
"""Of each size in a grid, which has every n"""


def _is_met(case: fracture.Case, checks: list[dict], life: float | None) -> bool:
    lasts = life is None or life >= (case.design.min_life or 0)
    return lasts and all(check["status"] != "fail" for check in checks)


def _with(case: fracture.Case, n: int, sizes: dict[str, float]) -> fracture.Case:
    changes = {f"patch.{name}": size for name, size in sizes.items()}
    return case.with_values(changes | {"patch.layup": f"[0_{n}]"})


def _screened(name: str, n: int, sizes: dict[str, float]) -> bool:
    verdict = screen(
        case := _with(DESIGNS[name], n, sizes), Stages(brief=True), with_interval=False
    )
    return _is_met(case, verdict["checks"], verdict["life"])


def _assessed(name: str, n: int, sizes: dict[str, float]) -> bool:
    fields = fracture.assess(case := _with(DESIGNS[name], n, sizes)).to_dict()
    return _is_met(case, fields["checks"], fields["intact"]["cycles"])


def volume(patch: fracture.Patch) -> float:
    """By a sum over points of the model's thickness, and not as `design` finds it."""
    shape, size = outline(patch), np.array([patch.width, patch.length])
    points = ((np.mgrid[:200, :200].reshape(2, -1).T + 0.5) / 200 - 0.5) * size
    area = size.prod() * (shape.contains(points) * shape.thickness_share(points)).mean()
    return float(patch.sides * len(angles_of(patch.layup)) * patch.ply_thickness * area)


def _grid(case: fracture.Case) -> list[tuple[float, int, dict[str, float]]]:
    """Every patch of it that can be built, the least first."""
    ranges = {k: ends for k in ("length", "width", "taper") if (ends := getattr(case.design, k))}
    levels = (np.linspace(*ends, _LEVELS).tolist() for ends in ranges.values())
    found = []
    for sizes in (dict(zip(ranges, values)) for values in product(*levels)):
        with suppress(fracture.InputError):
            one = volume(_with(case, 1, sizes).patch)
            found += [(n * one, n, sizes) for n in range(case.design.n[0], case.design.n[1] + 1)]
    return sorted(found, key=lambda entry: entry[0])


def _against_grid(name: str) -> Iterator[Check]:
    """The grid is tried from its least patch up, so the first that passes is the best of all."""
    case, grid = DESIGNS[name], _grid(DESIGNS[name])
    result = fracture.design(case, progress=partial(print, file=sys.stderr))
    n, sizes = result.patch["n"], {key: result.patch[key] for key in grid[0][2]}
    volumes, counts, outlines = zip(*grid)
    with closing(each(partial(_screened, name), counts, outlines)) as passes:
        k = next(k for k, passed in enumerate(passes) if passed)
    ours, texts = volume(result.case.patch), []
    for count, own, size in ((n, sizes, ours), (counts[k], outlines[k], volumes[k])):
        texts.append(f"{size:,.0f} ({count}; {', '.join(f'{v:g}' for v in own.values())})")
    off = ours / volumes[k] - 1
    title = f"{name}: mm³ (n; {', '.join(sizes)})"
    yield Check(title, *texts, f"{100 * off:+.1f} %", "+5 %", bool(result.feasible and off <= 0.05))
    yield below(
        f"{len(result.tried)} trials over the grid's {len(grid)}",
        len(result.tried) / len(grid),
        0.2,
    )
    stands, thinner = each(partial(_assessed, name), (n, n - 1), (sizes, sizes))
    text = f"{'passes' if stands else 'fails'}, {'passes' if thinner else 'fails'}"
    title = f"`assess` with n and n − 1; {result.governs} governs"
    yield Check(title, text, "passes, fails", "", "", stands and not thinner)


def checks() -> Iterator[Check]:
    for name in DESIGNS:
        yield from _against_grid(name)
