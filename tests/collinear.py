"""A stand-in for the finite-element model: cracks on one line in an infinite sheet."""

import numpy as np
from verification.cases import PLANE, paper

from fracture.crack.layout import Layout
from fracture.crack.modes import opening_only
from fracture.crack.solved import SolvedFront


def collinear_k(ends, stress):
    """K in MPa sqrt(m) at the sorted ends of cracks, in mm, by Muskhelishvili's potential.

    It is P(x) / sqrt(product of (x - end)), where the monic polynomial P closes every crack.
    """
    ends = np.asarray(ends, float) - np.mean(ends)
    count, nodes = len(ends) // 2, np.cos(np.pi * (np.arange(200) + 0.5) / 200)
    integrals = []
    for k, (left, right) in enumerate(ends.reshape(-1, 2)):
        x = (left + right + (right - left) * nodes) / 2
        others = abs(x[:, None] - np.delete(ends, [2 * k, 2 * k + 1])).prod(axis=1)
        integrals.append(others**-0.5 @ np.vander(x, count + 1))
    integrals = np.array(integrals)
    P = np.append(1, np.linalg.solve(integrals[:, 1:], -integrals[:, 0]))
    apart = (abs(ends[:, None] - ends) + np.eye(len(ends))).prod(axis=1)
    return stress * abs(np.polyval(P, ends)) * np.sqrt(2 * np.pi / 1000 / apart)


def k_of_tips(case, lengths):
    """For centre cracks, in the order of their tips."""
    centres = np.repeat([crack.x for crack in case.all_cracks], 2)
    x = centres + np.resize([1, -1], len(centres)) * lengths
    return collinear_k(np.sort(x), case.load.max_stress)[x.argsort().argsort()]


def stand_in(monkeypatch, k=k_of_tips, check=lambda K: K):
    """Give each front an even K, from `k` of the tips' lengths. `check` makes the finer mesh's."""

    class Sheet:
        buckled, disagreement, overlap = False, 0.0, 0.0

        def __init__(self, case, density):
            self.case, self.source = case, Layout(case).source
            self.rows = [site.index for site in Layout(case).modelled]

        def on(self, density):
            return self

        def even(self, fronts, coefficients):
            means = [
                own.mean() if tip.through else own[0] for tip, own in fronts.each(coefficients)
            ]
            return k(self.case, np.array(means)[self.source])

        def solve(self, fronts, coefficients, levels, steered=()):
            def at(change):
                K = self.even(fronts, coefficients + change)
                return opening_only(np.outer(levels, fronts.spread(K[self.rows])))

            slopes = [(at(step) - at(-step)) / 2e-5 for step in 1e-5 * np.eye(fronts.size)]
            return SolvedFront(coefficients, at(0), np.stack(slopes, axis=-1))

        def stable_k(self, fronts, coefficients, levels):
            return np.stack([self.solve(fronts, coefficients, levels).K] * 2, axis=1)

        def k_by_domain(self, fronts, coefficients, levels, cyclic=False):
            K = check(self.even(fronts, coefficients))
            return np.stack(
                [opening_only(np.outer(levels, fronts.spread(K[self.rows])))] * 2, axis=1
            )

    for module in ("stepping.loop", "stepping.errors", "running.stress_intensity"):
        monkeypatch.setattr(f"fracture.{module}.FrontSolver", Sheet)


def sheet(cracks, *changes):
    """A wide, thin plate with centre cracks (x, a), or with the tables of any others."""
    tables = [
        c if isinstance(c, dict) else {"type": "centre", "x": c[0], "a": c[1]} for c in cracks
    ]
    return paper(
        PLANE, {"crack": None, "cracks": tables}, *changes, width=400, length=800, thickness=1
    )
