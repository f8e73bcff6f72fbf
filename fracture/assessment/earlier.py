"""An assessment that fcg3d 0.1.0 stored, as today's fields and with today's doubts."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from fracture.assessment.enclosing import encloses
from fracture.assessment.patch_loss import missed_crack
from fracture.assessment.scenario import OWN_CRACK
from fracture.case import Assessment
from fracture.case.load_cases import LIMIT
from fracture.core.errors import InputError
from fracture.runs.results import Run
from fracture.runs.store import load_run

_AGAIN = "Assess the case again."


def brought_up_to_date(fields: Mapping[str, Any], folders: Mapping[str, Path]) -> dict[str, Any]:
    """Its figures stay as they are. A warning says which of them may be wrong.

    `folders` holds the stored run of each scenario, by its name; the intact one comes first.
    """
    stored, runs = fields["warnings"], []
    try:
        runs = [load_run(path) for path in [*folders.values()][: 1 if fields["bare"] else None]]
        doubts = list(_doubts(fields, runs))
    except InputError as error:
        doubts = [
            "This assessment is from an earlier fcg3d, whose checks and interval could be too "
            f"hopeful. Its runs would tell, but {error} {_AGAIN}"
        ]
    of_runs = [w for run in runs for w in run.warnings if not any(w in old for old in stored)]
    return {
        **fields,
        **{name: {**fields[name], "interval_from": OWN_CRACK} for name in folders},
        "checks": [
            {**check, "state": None if check["name"] == "patch_fatigue" else LIMIT}
            for check in fields["checks"]
        ],
        "load_states": [{"name": LIMIT, "stress": fields["limit_stress"]}],
        "checked_crack": None,
        "missed_crack": None,
        "strength": None,
        "part_strengths": [],
        "warnings": list(dict.fromkeys([*doubts, *of_runs, *stored])),
    }


def _doubts(fields: Mapping[str, Any], runs: list[Run]) -> Iterator[str]:
    if fields["bare"]:
        return
    intact, lost = runs
    case, table = intact.case, intact.case.assessment or Assessment()
    if case.load.temperature_change or min(intact.steps[0].levels) < 0:
        yield (
            "This assessment is from an earlier fcg3d, which made the checks at limit load alone. "
            "With a cure stress or compression, zero load or the lowest valley can be far worse, "
            f"so a check shown as passed may fail. {_AGAIN}"
        )
    if table.detectable_a and fields["interval"] != 0 and fields["intact"]["critical_a"]:
        repaired, bare = missed_crack(intact, table), missed_crack(lost, table)
        if not encloses(case, bare.cracks, repaired.cracks):
            yield (
                "This assessment is from an earlier fcg3d, which did not let the patch come off a "
                f"crack that had grown under it. An inspection can miss one of a = "
                f"{repaired.a:.4g} mm, so the interval may be too long. {_AGAIN}"
            )
    if any(c["status"] == "fail" and c["name"] != "patch_fatigue" for c in fields["checks"]):
        yield (
            "This assessment is from an earlier fcg3d, whose residual strength is the plate's "
            f"alone. A check fails at limit load, so the repair's is below that load. {_AGAIN}"
        )
