"""What a case asks of the model, where several of its keys can ask for it."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fracture.case.bond import Disbond, DisbondGrowth

if TYPE_CHECKING:
    from fracture.case.model import Case


def constant_loads(case: Case) -> list[str]:
    """Return the keys of the loads that are there at every load level."""
    given = {
        "load.temperature_change": case.load.temperature_change,
        "load.local_cure": case.load.local_cure and case.load.local_cure.rise,
        "plate.residual_stress": case.plate.residual_stress,
    }
    return [key for key, value in given.items() if value]


def shear_yields(case: Case) -> dict[str, float]:
    """Return the strength of each bond that yields, by its dotted key."""
    bonds = {"adhesive": case.adhesive} if case.adhesive else {}
    bonds |= {f"stringers.{k}.bond": each.bond for k, each in enumerate(case.stringers)}  # type: ignore[misc]
    strengths = {f"{key}.material.shear_yield": b.material.shear_yield for key, b in bonds.items()}
    return {key: strength for key, strength in strengths.items() if strength}


def switching_keys(case: Case) -> list[str]:
    """Return the keys by which the stiffness switches with the load, so that K has kinks."""
    return [*shear_yields(case), *["analysis.contact"] * case.analysis.contact]


def unscalable_keys(case: Case) -> list[str]:
    """Return those, and any other key by which one load's result tells little of another's."""
    mixed = bool(disbond_growth(case) and constant_loads(case))
    return [*switching_keys(case), *["adhesive.disbond.growth"] * mixed]


def disbond_of(case: Case) -> Disbond | None:
    return case.adhesive.disbond if case.adhesive else None


def disbond_growth(case: Case) -> DisbondGrowth | None:
    return disbond.growth if (disbond := disbond_of(case)) else None


def with_half_height(case: Case, half_height: float | None) -> Case:
    """Return the case with its disbond at a size that it has grown to. That is not checked."""
    if half_height is None or case.adhesive is None or case.adhesive.disbond is None:
        return case
    disbond = case.adhesive.disbond.model_copy(update={"half_height": half_height})
    return case.model_copy(
        update={"adhesive": case.adhesive.model_copy(update={"disbond": disbond})}
    )
