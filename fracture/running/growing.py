"""Grow a crack: step by step, or to the end with its record kept."""

import os
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from fracture.case import Case, differences
from fracture.case.checks import check_steps
from fracture.core.errors import InputError
from fracture.core.notices import notices_json
from fracture.growth.checks import check_growth
from fracture.growth.stops import StopReason
from fracture.runs.records import Record, step_json
from fracture.runs.results import Run, Step
from fracture.runs.store import RunFolder

if TYPE_CHECKING:
    from fracture.stepping.loop import Loop
    from fracture.stepping.state import FrontState

_EXTENDABLE = ("stop_at", "stop_at_depth")


def grow(case: Case) -> Iterator[Step]:
    """Yield each solved front, from the starting one to the one that ends the run.

    >>> import fracture
    >>> lengths = [step.a for step in fracture.grow(fracture.load_case("case.toml"))]
    >>> print(f"From {lengths[0]:.1f} to {lengths[-1]:.1f} mm")  # crack.a and growth.stop_at
    From 10.0 to 12.0 mm
    """
    check_growth(case)
    check_steps(case)
    from fracture.stepping.loop import Loop

    loop = Loop(case)
    return (_steps_to(loop, here)[-1] for here in loop.states())


def run(
    case: Case,
    *,
    out: str | os.PathLike[str] | None = None,
    resume: bool = False,
    overwrite: bool = False,
    on_step: Callable[[Step], object] | None = None,
) -> Run:
    """Grow the crack to its stop, and estimate the numerical error.

    With `out`, each step is stored in that folder as it ends. A run that is already there is
    continued with `resume`, replaced with `overwrite`, and otherwise refused.

    >>> import fracture
    >>> run = fracture.run(fracture.load_case("case.toml"), out="runs/second")
    >>> print(run.stop_reason)
    crack_length
    >>> round(run.cycles / 3130, 1)  # over Paris's law, integrated with K = S sqrt(pi a)
    1.0
    """
    if resume and out is not None:
        case = RunFolder(out).reading_of(case)
    check_growth(case)
    if not (resume and out is not None and RunFolder(out).holds(case)):
        check_steps(case)
    if resume and overwrite:
        raise InputError("resume and overwrite contradict each other. Give only one.")
    if out is None:
        if resume:
            raise InputError("resume needs the run's folder. Give it with out (--out DIR).")
        record = Record(case)
        return record.run(out=None, fronts_solved=complete(record, on_step=on_step))

    folder = RunFolder(out)
    with folder.locked():
        if folder.exists() and resume:
            record = continued(folder.read(), case)
            folder.check_same_function(case)
        else:
            folder.check_free(overwrite=overwrite)
            folder.clear()
            record = Record(case)
        solved = 0
        if record.result is None:
            folder.begin(case)
            try:
                solved = complete(record, folder, on_step)
                folder.finish(record)
            except BaseException as error:
                kept = len(record.steps)
                error.add_note(f"{kept} finished steps are kept in {folder.path}; see --resume.")
                raise
    return record.run(out=folder.path, fronts_solved=solved)


def continued(stored: Record, case: Case) -> Record:
    """A stored record, made ready to go on under a case that may only stop later."""
    changed = differences(stored.case, case)
    for key in changed:
        table, _, name = key.partition(".")
        if table != "growth" or name not in _EXTENDABLE:
            raise InputError(
                f"{key} differs from that of the stored run, so the run cannot be resumed. Only "
                "growth.stop_at may change. Restore the key, or start again with --overwrite."
            )
        old, new = getattr(stored.case.growth, name), getattr(case.growth, name)
        if new is not None and (old is None or new < old):
            raise InputError(
                f"{key} = {new:g} mm stops earlier than the stored run, and a resumed run can only "
                "go further. Raise it, or start again with --overwrite."
            )
    return replace(stored, case=case, result=None if changed else stored.result)


def complete(
    record: Record,
    folder: RunFolder | None = None,
    on_step: Callable[[Step], object] | None = None,
    *,
    estimated: bool = True,
) -> int:
    """Add the missing steps and the result to a record. Return the number of fronts added.

    A result whose error is not `estimated` has no warnings either, and is not one to store.
    """
    from fracture.running.warnings import for_run
    from fracture.stepping.errors import Errors, errors
    from fracture.stepping.loop import Loop

    loop, known = Loop(record.case), len(record.steps)
    states = [loop.restored(step["cycles"], step["state"]) for step in record.steps]
    for here in loop.states(states[-1] if states else None, known):
        *before, step = _steps_to(loop, here)
        values = step_json(step) | {"before": [*map(step_json, before)], "state": here.state()}
        if folder:
            folder.add_step(len(record.steps), values)
        record.steps.append(values)
        states.append(replace(here, interpolated=()))
        if on_step:
            on_step(step)

    last = states[-1]
    estimate = errors(loop, states) if estimated else Errors(None, 0.0, (), 0.0)
    record.result = {
        "stop_reason": str(last.stop),
        "cycles": None if last.stop == StopReason.ARREST else last.cycles,
        "cycles_error": estimate.cycles,
        "K_error": estimate.K,
        **({"path_error": estimate.path} if estimate.path else {}),
        "warnings": [],
    }
    if estimated:
        warnings = for_run(record.run(out=None), loop.growth_rate, states)
        record.result |= notices_json([*estimate.warnings, *warnings])
    return len(record.steps) - known


def _steps_to(loop: "Loop", here: "FrontState") -> list[Step]:
    """The interpolated fronts on the way to a state, and then its own."""
    from fracture.running.steps import step_of

    fronts = (*here.interpolated, (here.cycles, here.coefficients, here.K))
    return [step_of(loop.case, here.fronts, loop.growth_rate.levels, *front) for front in fronts]
