"""An assessment's runs, each judged at limit load, wherever they are kept."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from fracture.assessment import folder
from fracture.assessment.enclosing import Start
from fracture.assessment.inputs import Inputs
from fracture.assessment.page import EXTRA_RUNS, RUNS
from fracture.assessment.patch_loss import after_repair
from fracture.assessment.scenario import Scenario, judge
from fracture.case import Case
from fracture.core.errors import AnalysisError
from fracture.running import growing
from fracture.runs.records import Record
from fracture.runs.results import Run

Progress = Callable[[str], object]

LABELS = {"intact": "Patch intact", "patch_lost": "Patch lost"}
_INTACT, _LOST = RUNS
_TO_DESIGN_A, _FROM_REPAIRED_FRONT = EXTRA_RUNS


def without_patch(case: Case) -> Case:
    """The same panel, supports and loads, with no patch or adhesive.

    The temperature change stays only where it acts on stringers.
    """
    change = case.load.temperature_change if case.stringers else 0.0
    return case.with_values({"patch": None, "load.temperature_change": change})


@dataclass(frozen=True, kw_only=True)
class Stages:
    out: Path | None = None
    """A claimed folder"""
    records: dict[str, Record] = field(default_factory=dict)
    """Without a folder, the runs by name. One that is there already is taken up."""
    tell: Progress = lambda _: None
    brief: bool = False
    """Whether to leave out the runs' errors, and the plate's strength beyond limit load"""

    @contextmanager
    def stage(self, label: str, work: str) -> Iterator[None]:
        self.tell(f"{label}: {work}")
        try:
            yield
        except AnalysisError as error:
            raise AnalysisError(f"{label}, {work}: {error}") from error

    def intact(self, start: Start, inputs: Inputs) -> Scenario:
        label = LABELS[_INTACT] if start.case.patch else "Bare plate"
        return self._scenario(_INTACT, label, inputs, start)

    def lost(self, intact: Scenario, inputs: Inputs) -> Scenario:
        lost = self._scenario(_LOST, LABELS[_LOST], inputs, Start(without_patch(intact.run.case)))
        late = partial(self._scenario, _FROM_REPAIRED_FRONT, "From the repaired front", inputs)
        with self.stage(LABELS[_LOST], "judging the crack that grew under it"):
            return after_repair(lost, intact, inputs, late)

    def to_design_a(self, case: Case) -> Run:
        return self._grown(_TO_DESIGN_A, "Patch intact, to design_a", Start(case))

    def _scenario(self, name: str, label: str, inputs: Inputs, start: Start) -> Scenario:
        run = self._grown(name, label, start)
        with self.stage(label, "solving at limit load"):
            return judge(run, inputs, rated=not self.brief)

    def _grown(self, name: str, label: str, start: Start) -> Run:
        with self.stage(label, "growing the crack"):
            if self.out is not None:
                return folder.grown(start, self.out, name)
            if name not in self.records:
                self.records[name] = start.record() if start.cracks else Record(start.case)
            record = self.records[name]
            solved = 0 if record.result else growing.complete(record, estimated=not self.brief)
            return record.run(out=None, fronts_solved=solved)
