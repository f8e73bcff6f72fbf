"""An assessment as a job. It is made in memory, and stored by the process that asked for it."""

import json
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from fracture.assessment import folder
from fracture.assessment.assessing import assessed
from fracture.assessment.page import RUNS, holds_assessment, load_fields
from fracture.assessment.screening import screen, verdict_of
from fracture.assessment.stages import Stages
from fracture.case import Case
from fracture.core.errors import InputError
from fracture.presentation.bond_maps import BondMap
from fracture.runs.records import Json, Record
from fracture.runs.store import RunFolder
from fracture.sweeps.worker import Outcome, Task


@dataclass(frozen=True)
class Assessed:
    fields: Json
    """The object that `assess --json` prints"""
    maps: tuple[BondMap, ...]
    runs: dict[str, tuple[Json, list[Json], Json | None]]
    """The case, steps and result of each"""

    def store(self, path: Path, case: Case) -> Json:
        """Return the fields as they are stored. `case` lends its law, which may be a function."""
        assert case.growth is not None
        records, law = {}, {"law": case.growth.law}
        for name, (document, steps, result) in self.runs.items():
            own = Case.from_dict(document | {"growth": document["growth"] | law})
            records[name] = Record(own, steps, result)
        fields = self.fields | {"out": str(path)}
        folder.store_whole(fields, self.maps, records, path)
        return fields


def carried_out(task: Task, intact: Record) -> Outcome:
    """`intact` holds what is known of the case's own run. The outcome has all its steps."""
    stages = Stages(records={RUNS[0]: intact}, brief=task != Task.ASSESS)
    if stages.brief:
        verdict = screen(intact.case, stages, with_interval=task == Task.SCREEN_INTERVAL)
        return Outcome(steps=intact.steps, verdict=verdict)
    result = assessed(intact.case, stages)
    runs = {name: (r.case.to_dict(), r.steps, r.result) for name, r in stages.records.items()}
    whole = Assessed(json.loads(json.dumps(result.to_dict())), result._maps, runs)
    return Outcome(steps=intact.steps, verdict=verdict_of(result), assessment=whole)


def stored_fields(path: Path, case: Case) -> Json | None:
    """Those of a whole assessment of this very case, if the folder holds one."""
    with suppress(InputError):
        if holds_assessment(path) and RunFolder(path / RUNS[0]).holds(case):
            RunFolder(path / RUNS[0]).check_same_function(case)
            return load_fields(path) | {"out": str(path)}
    return None
