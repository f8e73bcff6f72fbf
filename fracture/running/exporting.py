"""A case's model, for another finite-element program."""

from pathlib import Path

from fracture.analysis.deck import needs_nlgeom, starting_deck
from fracture.analysis.model import Model
from fracture.case import Case
from fracture.core.atomic import write_text
from fracture.crack import residual

_INITIAL_STRAIN = (
    "Abaqus cannot read this deck: {} is written as an initial strain, in a form that only "
    "CalculiX has. For Abaqus, export with {} there."
)
BENDING = _INITIAL_STRAIN.format(
    "load.bending_stress", "load.bending_stress=0 and apply the moment"
)
LOCAL_CURE = _INITIAL_STRAIN.format("load.local_cure", "load.local_cure=none and heat the disc")
NLGEOM = (
    "This deck is geometrically nonlinear, though the case's solution is not. In a linear step "
    "with contact or yield, CalculiX would misread the initial strain."
)


def deck_warnings(case: Case) -> tuple[str, ...]:
    linear = not case.analysis.nonlinear or case.load.max_stress < 0
    given = {
        BENDING: case.load.bending_stress,
        LOCAL_CURE: case.load.local_cure,
        NLGEOM: linear and needs_nlgeom(case),
    }
    return (*case.warnings, *residual.warnings(case), *(w for w in given if given[w]))


def export_deck(case: Case, path: Path) -> Model:
    """Write the starting front's model at the peak load, and return the model."""
    model, text = starting_deck(case)
    write_text(path, text)
    return model
