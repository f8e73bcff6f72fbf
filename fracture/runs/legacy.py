"""Runs stored by version 0.1.0, which kept some of its state only as the text of a warning."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from fracture.case import Case
from fracture.case.elasticity import is_balanced, ply_kinds
from fracture.core.notices import Code, Notice, coded
from fracture.runs.law_warnings import touched_by_corrections

Json = dict[str, Any]

# Copies of that version's own words. They must never be reworded.
_PHRASES = {
    Code.BUCKLED: "The plate would buckle, most likely along the crack's flanks.",
    Code.NO_MESH: "The front has taken a shape that cannot be meshed",
    Code.UNSTABLE_STEP: "analysis.max_advance is past the explicit scheme's stability limit",
    Code.PARTLY_CLOSED: "K is negative on part of the front even at the peak.",
    Code.PLASTIC_ZONE: "the plastic zone is large beside the remaining ligament",
    Code.FEW_PASSES: "The life is under ten passes of the spectrum.",
}

_PAIRED = Notice(
    "Some or all of this run's fronts were stored by an earlier fcg3d, which left out the coupling "
    "of its unbalanced lay-up. They stand as they are. Run the case again.",
    Code.CORRECTED,
)


def notices_from(values: Json) -> tuple[Notice, ...]:
    """The warnings of a stored result or state, of any version."""
    texts, known = values["warnings"], {code.value: code for code in Code}
    if len(codes := values.get("warning_codes", ())) == len(texts):
        return tuple(Notice(text, known.get(c, Code.OTHER)) for text, c in zip(texts, codes))
    return tuple(
        Notice(text, next((code for code, words in _PHRASES.items() if words in text), Code.OTHER))
        for text in map(str, texts)
    )


def is_legacy(state: Json) -> bool:
    return "linearised" not in state


def is_linearised(state: Json) -> bool:
    """Whether the model had gone linear after buckling, from a stored state of any version."""
    if is_legacy(state):
        return any(notice.code == Code.BUCKLED for notice in notices_from(state))
    return bool(state["linearised"])


def with_both_tips(step: Json) -> Json:
    """A step that holds one of two mirrored tips, with the other one as well.

    That is for a case that has since lost its symmetry, as one with an unbalanced lay-up has.
    """

    def twice(values: Any) -> Any:
        return np.tile(values, 2).tolist()

    def fronts(values: Json) -> Json:
        (front,) = values["fronts"]
        image = front | {"points": [[-x, y, z] for x, y, z in front["points"]]}
        return values | {"fronts": [front, image]}

    def solved(values: Json) -> Json:
        return values | {
            "coefficients": twice(values["coefficients"]),
            "K": twice(values["K"]),
            "slopes": [np.kron(np.eye(2), level).tolist() for level in values["slopes"]],
            "load_curve": [[*key, twice(K)] for *key, K in values.get("load_curve", ())],
        }

    state = step["state"]
    state = state | {name: solved(state[name]) for name in ("solved", "restart") if state.get(name)}
    state["doubled"] = True
    state |= {"shape": "+".join([state["shape"]] * 2), "coefficients": twice(state["coefficients"])}
    return fronts(step) | {"before": [*map(fronts, step["before"])], "state": state}


def corrections(case: Case, states: Sequence[Json], result: Json | None) -> list[str]:
    """A warning if a fault that has since been corrected may touch the stored steps."""
    old = [state for state in states if is_legacy(state)]
    if not old:
        return [_PAIRED] * any(state.get("doubled", False) for state in states)
    of_law = coded(Code.CORRECTED, touched_by_corrections(case))
    if not (causes := list(_causes(case, old, result or {}))):
        return of_law
    text = (
        "This run was stored by fcg3d 0.1.0 and is shown as it stands, but a fault corrected since "
        f"may touch it: {'; '.join(causes)}. Run the case again."
    )
    return [Notice(text, Code.CORRECTED), *of_law]


def _causes(case: Case, states: Sequence[Json], result: Json) -> Iterator[str]:
    patch = case.patch
    if patch and patch.sides == 1 and case.analysis.nonlinear and max(map(_leap, states)) > 0.1:
        yield "some of its K was extrapolated with inexact slopes and never solved"
    if patch and case.load.temperature_change:
        yield "K at the bonded face held the energy of the cured adhesive's own crack"
    if patch and (len(ply_kinds(patch, paired=True)[0]) > 1 or not is_balanced(case)):
        yield "its plies were blended, without their order or an unbalanced stack's coupling"
    if any(map(is_linearised, states)):
        yield "after buckling its model was linear, and not held flat as its warning says"
    if "warning_codes" in result or not result:
        return
    if case.growth and case.growth.threshold:
        yield "it did not check whether the error of K could decide an arrest"
    if any(notice.code == Code.PARTLY_CLOSED for notice in notices_from(result)):
        yield "its stated error does not cover a front that is partly closed"


def _leap(state: Json) -> float:
    """How far the reported K lay from the solved one, as a fraction."""
    solved = state["solved"]
    moved = np.subtract(state["coefficients"], solved["coefficients"])
    return float(abs(solved["slopes"] @ moved).max() / max(np.abs(solved["K"]).max(), 1e-9))
