"""A state of load: a list of terms, and the strains that cause no stress."""

from dataclasses import dataclass, field, replace
from typing import Protocol

import numpy as np

from solvers.arrays import Floats
from solvers.blocks import Region
from solvers.contribution import Contribution
from solvers.misfit import Misfit
from solvers.structure import Structure


class Term(Protocol):
    """One load, such as a Traction or a Pressure; or a Contact, or a Yielding."""

    def scaled(self, factor: float) -> "Term": ...

    def part(self, region: Region) -> "Term | None":
        """What of it acts on a region, if any does."""

    def on(self, structure: Structure, load: "LoadState") -> Contribution:
        """What it adds to the equilibrium of a structure, as part of that load."""


@dataclass(frozen=True, kw_only=True)
class LoadState:
    """Loads, and a strain that causes no stress: thermal, a misfit, and one of bending.

    That is strain + z * strain_gradient. Strains, stresses and z are in the material's axes.
    """

    terms: tuple[Term, ...] = ()
    temperature_change: float = 0.0
    strain: Floats = field(default_factory=lambda: np.zeros(6))
    strain_gradient: Floats = field(default_factory=lambda: np.zeros(6))
    misfit: Misfit | None = None
    nonlinear: bool = False
    expected_stress: Floats | None = None
    """(cells, 6): a rough guess. Its stiffening makes a cold start converge on a thin plate."""

    def scaled(self, factor: float) -> "LoadState":
        return LoadState(
            terms=tuple(term.scaled(factor) for term in self.terms),
            temperature_change=factor * self.temperature_change,
            strain=factor * self.strain,
            strain_gradient=factor * self.strain_gradient,
            misfit=self.misfit and self.misfit.scaled(factor),
            nonlinear=self.nonlinear,
            expected_stress=None if self.expected_stress is None else factor * self.expected_stress,
        )

    def part(self, region: Region) -> "LoadState":
        """What acts on a region, to evaluate a solution there."""
        parts = (term.part(region) for term in self.terms)
        terms = tuple(part for part in parts if part is not None)
        misfit = self.misfit and self.misfit.part(region)
        return replace(self, terms=terms, misfit=misfit, expected_stress=None)
