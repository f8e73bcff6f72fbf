"""An assessment's runs, each judged at limit load, wherever they are kept."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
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
from fracture.core.pace import Pace
from fracture.running import growing
from fracture.running.progress import RunProgress, step_text
from fracture.runs.records import Record
from fracture.runs.results import Run, Step

Progress = Callable[[str], object]

LABELS = {"intact": "Patch intact", "patch_lost": "Patch lost"}
_INTACT, _LOST = RUNS
_TO_DESIGN_A, _FROM_REPAIRED_FRONT = EXTRA_RUNS

_BARE = "Bare plate"
_SHARES = {_BARE: (0.0, 0.8), LABELS[_INTACT]: (0.0, 0.42), LABELS[_LOST]: (0.5, 0.58)}
"""Of a typical assessment's time, as each run begins and ends"""
_AFTER_THE_RUNS = 0.6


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
    _pace: Pace = field(default_factory=Pace)

    @contextmanager
    def _stage(self, label: str, work: str, done: float = _AFTER_THE_RUNS) -> Iterator[None]:
        self.tell(f"{label}: {work}{self._pace.left(done)}")
        try:
            yield
        except AnalysisError as error:
            raise AnalysisError(f"{label}, {work}: {error}") from error

    def intact(self, start: Start, inputs: Inputs) -> Scenario:
        label = LABELS[_INTACT] if start.case.patch else _BARE
        return self._scenario(_INTACT, label, inputs, start)

    def lost(self, intact: Scenario, inputs: Inputs) -> Scenario:
        lost = self._scenario(_LOST, LABELS[_LOST], inputs, Start(without_patch(intact.run.case)))
        late = partial(self._scenario, _FROM_REPAIRED_FRONT, "From the repaired front", inputs)
        with self._stage(LABELS[_LOST], "judging the crack that grew under it"):
            return after_repair(lost, intact, inputs, late)

    def to_design_a(self, case: Case) -> Run:
        return self._grown(_TO_DESIGN_A, "Patch intact, to design_a", Start(case))

    def checks(self) -> AbstractContextManager[None]:
        return self._stage("Checks", "loading the adhesive, the patch and the plate")

    def _scenario(self, name: str, label: str, inputs: Inputs, start: Start) -> Scenario:
        run = self._grown(name, label, start)
        with self._stage(label, "solving at limit load", _span(label)[1]):
            return judge(run, inputs, rated=not self.brief)

    def _grown(self, name: str, label: str, start: Start) -> Run:
        (first, last), progress = _span(label), RunProgress(start.case)

        def on_step(step: Step) -> None:
            if left := self._pace.left(first + (last - first) * progress.done(step)):
                self.tell(f"  {step_text(step)}{left}")

        with self._stage(label, "growing the crack", first):
            if self.out is not None:
                return folder.grown(start, self.out, name, on_step)
            if name not in self.records:
                self.records[name] = start.record() if start.cracks else Record(start.case)
            record = self.records[name]
            complete = partial(growing.complete, on_step=on_step, estimated=not self.brief)
            return record.run(out=None, fronts_solved=0 if record.result else complete(record))


def _span(label: str) -> tuple[float, float]:
    return _SHARES.get(label, (_AFTER_THE_RUNS, _AFTER_THE_RUNS))
