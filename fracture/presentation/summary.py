"""Results in words, as rows of a label and a text, and as the fields of JSON."""

from typing import Any, Protocol

from fracture.case import Case
from fracture.core.numbers import rounded
from fracture.crack.modes import slides
from fracture.crack.site import at_tip, tip_name
from fracture.growth.stops import STOP_REASONS, StopReason
from fracture.presentation import law_notes, spectrum_notes, turning
from fracture.presentation.terminal import aligned, labelled
from fracture.runs.governing import linked_with
from fracture.runs.history import modelled_indices
from fracture.runs.measures import highest_k, length_on_faces
from fracture.runs.readings import modes_of
from fracture.runs.results import Event, Run, Step, StressIntensity, Tip, service_life

Rows = list[tuple[str, str]]

K_UNIT = "MPa√m"

_EVENTS = {
    "entered_patch": "Reached the patch",
    "left_patch": "Left the patch",
    "entered_flange": "Reached a flange",
    "left_flange": "Passed a flange",
    "breakthrough": "Broke through",
    "buckled": "Buckled",
}

SCATTER = "Scatter in C and m is usually far larger: a factor of two in life is common."


class Life(Protocol):
    """What is read here of `rescaling.Life`."""

    @property
    def case(self) -> Case: ...
    @property
    def cycles(self) -> float | None: ...
    @property
    def cycles_error(self) -> float | None: ...
    @property
    def stop_reason(self) -> str | None: ...
    @property
    def a(self) -> float: ...
    @property
    def depth(self) -> float: ...
    @property
    def warnings(self) -> tuple[str, ...]: ...


def percent(fraction: float) -> str:
    return f"±{rounded(100 * fraction, 2)} %"


def path_error_text(distance: float) -> str:
    return f"±{rounded(distance, 2)} mm"


def life_text(case: Case, cycles: float | None) -> str:
    if cycles is None:
        return "no limit: the crack arrests"
    amounts = {"cycles": cycles, **service_life(case, cycles)}
    return " = ".join(f"{rounded(value or 0)} {unit}" for unit, value in amounts.items())


def crack_text(case: Case, step: Step) -> str:
    """The size of the longest tip, which is named if tips differ."""
    index = max(modelled_indices(step.tips), key=lambda k: step.tips[k].a)
    return tip_text(case, step.tips[index]) + at_tip(case, index)


def tip_text(case: Case, tip: Tip) -> str:
    faces = zip(("bottom", "top"), length_on_faces(case, tip), strict=True)
    parts = [f"{length:.2f} mm on the {face} face" for face, length in faces if length is not None]
    if len(parts) == 1:
        parts.append(f"{tip.depth:.2f} mm deep")
    if not any(part.startswith(f"{tip.a:.2f} mm on") for part in parts):
        parts.append(f"{tip.a:.2f} mm at the leading point")
    return ", ".join(parts)


def patch_rows(case: Case) -> Rows:
    if case.patch is None:
        return []
    where = "each face" if case.patch.sides == 2 else "the top face"
    text = f"{case.patch_thickness:.3g} mm on {where}, stiffness ratio {case.stiffness_ratio:.3g}"
    return [("Patch", text)]


def run_rows(run: Run) -> Rows:
    """What an engineer reads first about a finished run."""
    assert run.stop_reason is not None and run.K_error is not None
    case, first, last, governing = run.case, run.steps[0], run.steps[-1], run.governing_tip
    errors = f"{percent(run.K_error)} in K"
    if run.path_error:
        errors += f", {path_error_text(run.path_error)} in the path"
    if run.cycles_error:
        errors = f"{percent(run.cycles_error)} in life, {errors}"
    elif run.cycles_error is None and run.cycles:
        errors = f"not stated for the life, as a warning explains; {errors}"
    rows = [
        ("Life", life_text(run.case, run.cycles)),
        ("Numerical error", f"{errors}. {SCATTER}"),
        ("Stopped because", f"{STOP_REASONS[run.stop_reason]} ({run.stop_reason})"),
        *_governing_rows(run),
        ("Crack at the start", tip_text(case, first.tips[governing]) + at_tip(case, governing)),
        *((_EVENTS[event.kind], _event_text(case, event)) for event in run.events),
        ("Crack at the end", tip_text(case, last.tips[governing]) + at_tip(case, governing)),
        (
            "Highest K",
            f"{highest_k(first):.2f} {K_UNIT} at the start, {highest_k(last):.2f} at the end",
        ),
        *_tip_rows(run),
        *_disbond_rows(run),
        *patch_rows(run.case),
        *spectrum_notes.rows(run.case),
        *law_notes.rows(run),
    ]
    return rows + ([("Files", f"{run.out} ({len(run.steps)} fronts)")] if run.out else [])


def _disbond_rows(run: Run) -> Rows:
    first, last = (step.disbond_half_height for step in (run.steps[0], run.steps[-1]))
    return [("Disbond", f"half_height grew from {first:.2f} to {last:.2f} mm")] if first else []


def _event_text(case: Case, event: Event) -> str:
    where = "" if event.kind == "buckled" else at_tip(case, event.tip)
    return f"at a = {event.a:.2f} mm{where}, after {rounded(event.cycles)} cycles"


def _governing_rows(run: Run) -> Rows:
    name = tip_name(run.case, run.governing_tip)
    if run.stop_reason == StopReason.LINK_UP:
        return [("Governing tip", f"{name}, which links up with {linked_with(run)}")]
    return [("Governing tip", name)] if len(modelled_indices(run.tips)) > 1 else []


def _tip_rows(run: Run) -> Rows:
    """How each tip has grown, if they differ; and its path and modes, if it turns or slides."""
    if len(modelled_indices(run.tips)) == 1:
        return turning.rows(run.steps[0].tips[run.governing_tip], run.tips[run.governing_tip])
    rows = []
    for index, (old, new) in enumerate(zip(run.steps[0].tips, run.tips, strict=True)):
        text = (
            f"a = {old.a:.2f} to {new.a:.2f} mm, "
            f"highest K {old.K_max.max():.2f} to {new.K_max.max():.2f}"
        )
        rows.append(_tip_row(run.case, index, new, text))
        if new.mirror_of is None:
            rows += [(f"  {label.lower()}", words) for label, words in turning.rows(old, new)]
    return rows


def _tip_row(case: Case, index: int, tip: Tip, text: str) -> tuple[str, str]:
    label = tip_name(case, index).capitalize()
    return label, text if tip.mirror_of is None else f"the mirror image of tip {tip.mirror_of}"


def _tip_fields(tip: Tip) -> dict[str, Any]:
    return {
        "crack": tip.crack,
        "direction": tip.direction,
        "mirror_of": tip.mirror_of,
        "a": tip.a,
        "depth": tip.depth,
        "front": tip.front.tolist(),
        "J": tip.J.tolist(),
        "K": tip.K.tolist(),
        "K_rms": tip.K_rms,
        "K_I": tip.K_I.tolist(),
        "K_II": tip.K_II.tolist(),
        "K_III": tip.K_III.tolist(),
    }


def run_fields(run: Run) -> dict[str, Any]:
    """The fields of `fcg3d run --json`."""
    last = run.steps[-1]
    return {
        "cycles": run.cycles,
        "cycles_error": run.cycles_error,
        "K_error": run.K_error,
        "path_error": run.path_error,
        "stop_reason": run.stop_reason,
        **service_life(run.case, run.cycles),
        "a": last.a,
        "depth": last.depth,
        "front": last.front.tolist(),
        "J": last.J[0].tolist(),
        "K": last.K[0].tolist(),
        "K_rms": last.tips[0].K_rms,
        "K_max": last.K_max.tolist(),
        "K_min": last.K_min.tolist(),
        "tips": [
            _tip_fields(tip)
            | {"K_max": tip.K_max.tolist(), "K_min": tip.K_min.tolist(), "path": tip.path.tolist()}
            for tip in last.tips
        ],
        "governing_tip": run.governing_tip,
        "events": [vars(event) for event in run.events],
        "stiffness_ratio": run.case.stiffness_ratio,
        **({"disbond_half_height": height} if (height := run.disbond_half_height) else {}),
        **spectrum_notes.fields(run.case),
        **law_notes.fields(run),
        "fronts_solved": run.fronts_solved,
        "out": run.out and str(run.out),
        "warnings": list(run.warnings),
    }


def life_rows(life: Life, stored: Run, *, changed: bool) -> Rows:
    """A life from stored K. If keys were `changed`, the stored run's own life follows."""
    reason, text = life.stop_reason, life_text(life.case, life.cycles)
    rows = [("Life", text if reason else f"at least {text} (a lower bound)")]
    if life.cycles and reason:
        error = life.cycles_error
        stated = "not stated; see the warnings" if error is None else f"{percent(error)} in life"
        rows.append(("Numerical error", stated))
    stop = f"{STOP_REASONS[reason]} ({reason})" if reason else "the stored fronts end"
    deep = f", {life.depth:.2f} mm deep" * (life.depth < stored.case.plate.thickness)
    rows.append(("Stopped because", stop))
    which = " of the longest tip" * (len(modelled_indices(stored.tips)) > 1)
    rows.append(("Crack at the end", f"{life.a:.2f} mm at the leading point{which}{deep}"))
    if changed and stored.stop_reason:
        rows.append(("Life as stored", life_text(stored.case, stored.cycles)))
    return rows


def life_fields(life: Life, stored: Run) -> dict[str, Any]:
    """The fields of `fcg3d life --json`."""
    return {
        "cycles": life.cycles,
        "cycles_error": life.cycles_error,
        "stop_reason": life.stop_reason,
        "lower_bound": life.stop_reason is None,
        **service_life(life.case, life.cycles),
        "a": life.a,
        "depth": life.depth,
        "stored_cycles": stored.cycles,
        "warnings": life.warnings,
    }


def sif_lines(case: Case, result: StressIntensity) -> list[str]:
    """J and K at each point of each front, and then their summary."""
    indices, lines = modelled_indices(result.tips), []
    for index in indices:
        lines += [tip_name(case, index).capitalize()] * (len(indices) > 1)
        lines += [*aligned(_point_rows(result.tips[index]), right=True), ""]
    governing = result.governing_tip
    each = (_tip_row(case, k, tip, f"K_rms = {tip.K_rms:.3f}") for k, tip in enumerate(result.tips))
    rows = [
        ("K_rms", f"{result.tips[governing].K_rms:.3f} {K_UNIT}{at_tip(case, governing)}"),
        *(each if len(indices) > 1 else ()),
        ("Numerical error", percent(result.K_error)),
        ("Domain spread", f"{100 * result.domain_spread:.2f} %"),
        *patch_rows(case),
    ]
    if result.disbond_G is not None and result.disbond_G_error is not None:
        rows.append(
            ("Disbond's G", f"{result.disbond_G:.3g} N/mm {percent(result.disbond_G_error)}")
        )
    return [*lines, *labelled(rows)]


def _point_rows(tip: Tip) -> list[tuple[str, ...]]:
    """With y if the crack is not along x, and the modes if it slides."""
    axes = "xz" if tip._path.is_along_x else "xyz"
    columns = {f"{axis} [mm]": (tip.front[:, "xyz".index(axis)], "z.3f") for axis in axes}
    columns |= {"J [N/mm]": (tip.J, ".4g"), f"K [{K_UNIT}]": (tip.K, ".3f")}
    if slides(tip._modes):
        columns |= {name: (K, "z.3f") for name, K in modes_of(tip).items()}
    cells = ([format(value, form) for value in values] for values, form in columns.values())
    return [tuple(columns), *zip(*cells, strict=True)]


def sif_fields(case: Case, result: StressIntensity) -> dict[str, Any]:
    """The fields of `fcg3d sif --json`."""
    return {name: value for name, value in vars(result).items() if value is not None} | {
        "tips": [*map(_tip_fields, result.tips)],
        "governing_tip": result.governing_tip,
        "stiffness_ratio": case.stiffness_ratio,
    }
