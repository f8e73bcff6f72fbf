"""Search for the least patch, confirm it, and store it."""

import os
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path

from fracture.assessment.inputs import Inputs
from fracture.assessment.peaks import check_meshable
from fracture.case import Case
from fracture.case.writing import case_files
from fracture.core.errors import AnalysisError, InputError
from fracture.runs.records import Json
from fracture.runs.store import RunFolder
from fracture.sizing import folder, plies, rose
from fracture.sizing.folder import DesignFolder
from fracture.sizing.lattice import nearest_valid
from fracture.sizing.result import DesignResult, fields_of, result_of
from fracture.sizing.search import Search
from fracture.sizing.space import Point, Space
from fracture.sizing.trials import Trials
from fracture.sizing.wording import sizes_text
from fracture.sweeps.assessing import stored_fields
from fracture.sweeps.pool import pool_of
from fracture.sweeps.worker import check_sendable


def design(
    case: Case,
    *,
    out: str | os.PathLike[str] | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[str], object] | None = None,
) -> DesignResult:
    """Find the patch of least volume that fails no check and meets the minima of `case.design`.

    Trials run in up to `jobs` processes, or on the Dask cluster at `scheduler`. With `out`, the
    patch's case file, plies and assessment are stored there, and trials that are there already
    are not made again. `progress` is given a line of text as each trial ends.

    Over the crack, plies of 0.1 mm and 200 GPa must take up 6 mm of plate at 100 MPa. No
    number in this range can do that at a strain of 0.05 %, so the most comes nearest.

    >>> import fracture
    >>> patch = {"width": 400, "length": 100, "layup": "[0]", "ply_thickness": 0.1}
    >>> case = fracture.load_case("case.toml").with_values({
    ...     "patch": patch | {"material": "boron/epoxy", "sides": 2},
    ...     "adhesive": {"thickness": 0.2, "material": "epoxy"},
    ...     "assessment": {"limit_stress": 100, "patch_strain": 5e-4, "averaging_length": 10},
    ...     "design": {"layup": "[0_n]", "n": [3, 4]},
    ... })
    >>> result = fracture.design(case)
    >>> result.feasible, result.governs, result.patch["n"]
    (False, 'patch_strain', 4)
    """
    return carry_out(prepared(case), out=out, jobs=jobs, scheduler=scheduler, progress=progress)


def prepared(case: Case) -> tuple[Space, Point]:
    """The patches to choose from, and the first to try. All bad input is refused here."""
    space = Space(case)
    start = _start(space, case)
    first = space.case_at(start)
    assert first is not None
    check_meshable(first, Inputs.of(first).averaging_length)
    check_sendable(first)
    return space, start


def carry_out(
    plan: tuple[Space, Point],
    *,
    out: str | os.PathLike[str] | None,
    jobs: int | None,
    scheduler: str | None,
    progress: Callable[[str], object] | None,
) -> DesignResult:
    (space, start), tell = plan, progress or (lambda _: None)
    stored, first = DesignFolder(None if out is None else Path(out)), space.case_at(start)
    assert first is not None
    with ExitStack() as stack:
        pool = stack.enter_context(pool_of(jobs, scheduler, tell))
        if stored.path:
            stack.enter_context(RunFolder(stored.path).locked())
        stored.begin(list(case_files(first, folder.CASE)))
        tell(f"Rose's closed form starts the search at {sizes_text(space.values(start))}.")
        try:
            trials = Trials(space, first.analysis.accuracy, pool, stored, tell)
            return _designed(space, start, trials, stored, first.analysis.accuracy == "draft")
        except BaseException as error:
            if out is not None:
                error.add_note(f"The finished trials are kept. Run it again with --out {out}.")
            raise


def _designed(
    space: Space, start: Point, trials: Trials, stored: DesignFolder, is_draft: bool
) -> DesignResult:
    found = Search(space, trials, is_draft=is_draft).run(start)
    if found is None:
        last = [entry for entry in trials.listed.values() if entry["error"]][-1]
        raise AnalysisError(
            f"No patch could be assessed. For {sizes_text(last['patch'])}: {last['error']}"
        )
    case = space.case_at(found.point)
    assert case is not None
    assessment = _assessment(case, found.point, trials, stored)
    fields = fields_of(space, start, found, [*trials.listed.values()], assessment)
    name = folder.CASE if fields["feasible"] else folder.NEAREST
    files = case_files(case, name, _heading(fields))
    if fields["plies"] and fields["feasible"]:
        files[folder.PLIES] = plies.csv_of(fields["plies"])
    if stored.path and name not in files:
        fields["warnings"].append(f"{name} is not written, since growth.law is a Python function.")
    file = str(stored.path / name) if stored.path and name in files else None
    fields |= {"case_file": file, "out": stored.path and str(stored.path)}
    stored.finish(files, fields)
    return result_of(fields, case, stored.path)


def _assessment(case: Case, point: Point, trials: Trials, stored: DesignFolder) -> Json:
    out = stored.path
    if out and stored.is_resumed and (fields := stored_fields(out / folder.ASSESSMENT, case)):
        return fields
    outcome = trials.whole(point)
    if outcome.assessment is None:
        raise AnalysisError(f"The chosen patch could not be assessed in full. {outcome.error}")
    made = outcome.assessment
    return made.store(out / folder.ASSESSMENT, case) if out else made.fields


def _heading(fields: Json) -> str:
    if fields["feasible"]:
        return f"The least patch that `fcg3d design` found. {fields['governs']} governs."
    return f"This patch FAILS {fields['governs']}. It is the nearest that `fcg3d design` found."


def _start(space: Space, case: Case) -> Point:
    """The fewest plies that Rose's closed form passes, on an outline that takes their load up."""
    assert case.patch is not None
    taper = sum(space.table.taper) / 2 if space.table.taper else case.patch.taper
    values, patch = rose.sizes(case, taper), case.patch
    for n in map(int, space.axes[0].values if space.table.n else ()):
        thicker = patch.model_copy(update={"layup": space.table.layup_with(n)})
        trial = case.model_copy(update={"patch": thicker})
        values = rose.sizes(trial, taper) | {"n": n}
        if rose.will_do(trial, space.table.min_life):
            break
    wanted = space.nearest(values)
    if (start := nearest_valid(space, wanted)) is None:
        raise InputError(
            f"design: no patch in its ranges can be built. For {sizes_text(space.values(wanted))}, "
            f"{space.refusals[wanted]}"
        )
    return start
