"""What a user asks to see, checked before anything heavy is loaded."""

import os
from dataclasses import dataclass, replace
from numbers import Integral
from pathlib import Path

from fracture.case import Case, load_case
from fracture.case.fields import ranged
from fracture.core.errors import InputError
from fracture.core.ownership import check_named_output
from fracture.crack.site import tip_name
from fracture.presentation.bond_maps import PEEL, SHEAR, STRAIN
from fracture.runs.path import CrackPath
from fracture.runs.readings import MODE_NAMES
from fracture.runs.results import Run, Step
from fracture.runs.store import RunFolder, load_run

COLOURINGS = {
    "fronts": ("K", "cycles", *MODE_NAMES),
    "mesh": ("material",),
    "stress": ("yy", "xx", "zz", "yz", "xz", "xy", "mises", "deflection"),
    "plan": ("material",),
    "bond": ("all", SHEAR, PEEL, STRAIN),
}
"""What each scene can be coloured by; its default comes first."""

IN_PLAN = ("plan", "bond")
"""The scenes that are flat figures"""

UNFINISHED = " (the run is not finished)"

PARAVIEW_SUFFIXES = (".vtu", ".pvd")
_SUFFIXES = (".png", ".gif", ".html", *PARAVIEW_SUFFIXES)
_PLAN_SUFFIXES = (".png", ".svg", ".pdf", ".html")


@dataclass(frozen=True)
class Request:
    run: Run
    """Cut short, if an earlier front was asked for"""
    scene: str
    colour: str
    magnify: float | None = None
    tip: int = 0
    """The index of the one in the close-up; in a plan, of the one that governs"""

    @classmethod
    def checked(
        cls,
        run: Run,
        scene: str,
        colour: str | None,
        a: float | None,
        cycles: float | None,
        magnify: float | None,
        tip: int | None = None,
    ) -> "Request":
        scene = _one_of("scene", scene, tuple(COLOURINGS), "")
        options = COLOURINGS[scene]
        colour = _one_of("colour", colour or options[0], options, f' for the scene "{scene}"')
        if scene == "bond" and run.case.patch is None:
            raise InputError('scene = "bond": this plate is bare, and has none. Choose another.')
        if magnify is not None:
            if scene != "stress":
                raise InputError(f'magnify: the scene "{scene}" is not deformed. Choose "stress".')
            try:
                magnify = ranged(at_least=0, at_most=1e6)(magnify)
            except InputError as error:
                raise InputError(f"magnify = {magnify}: {error}") from None
        if a is not None and cycles is not None:
            raise InputError("a and cycles each choose the last front. Give only one.")
        tip = run.governing_tip if tip is None else _checked_tip(run, scene, tip)
        for name, wanted in (("a", a), ("cycles", cycles)):
            if wanted is not None:
                run = _cut_short(run, name, wanted)
        return cls(run, scene, colour, magnify, tip)

    def steps(self, *, moving: bool) -> list[Step]:
        """The fronts to draw. Mesh and stress cost a model each, so they get fewer."""
        if self.scene == "fronts":
            return CrackPath(self.run).spaced_steps()
        return CrackPath(self.run).spaced_steps(8) if moving else [self.run.history[-1]]


def subject_of(source: Run | Case | str | os.PathLike[str]) -> Run | Case:
    """A path names a case file, or else the folder of a run."""
    if isinstance(source, Run | Case):
        return source
    return load_case(source) if is_case_file(Path(source)) else stored_run(source)


def is_case_file(path: Path) -> bool:
    """A JSON file is taken for a part of a stored run, whose own message says more."""
    suffix = path.suffix.lower()
    return not path.is_dir() and (suffix == ".toml" or (path.exists() and suffix != ".json"))


def check_for_case(scene: str, **options: object) -> None:
    """A case has only its plan, which also stands in for the default scene."""
    scene = _one_of("scene", scene, tuple(COLOURINGS), "")
    given = {"scene": None if scene in ("fronts", "plan") else f'"{scene}"'} | options
    for name, value in given.items():
        if value is not None:
            raise InputError(
                f"{name} = {value}: this needs a run, and a case has only its plan. Leave it out, "
                "or grow the crack with `fcg3d run` and view the folder that it prints."
            )


def suffixes_for(scene: str) -> tuple[str, ...]:
    return _PLAN_SUFFIXES if scene in IN_PLAN else _SUFFIXES


def stored_run(folder: str | os.PathLike[str]) -> Run:
    """Like load_run, but for a sweep, an assessment or a design it names a run inside."""
    if not RunFolder(folder).exists():
        for pattern in ("intact/run.json", "members/*/run.json", "assessment/intact/run.json"):
            for file in sorted(Path(folder).glob(pattern)):
                raise InputError(
                    f"{folder} holds its runs in folders of their own, and a view shows one run. "
                    f"Name its folder, such as {file.parent}."
                )
    return load_run(folder)


def file_to_save(save: str | os.PathLike[str], suffixes: tuple[str, ...]) -> Path:
    path = Path(save).expanduser()
    if path.suffix.lower() not in suffixes:
        raise InputError(
            f"save = {path}: the name's ending chooses the format. Use {', '.join(suffixes)}."
        )
    if path.is_dir():
        raise InputError(f"save = {path}: this is a folder. Name a file.")
    if not path.parent.is_dir():
        raise InputError(f"save = {path}: there is no folder {path.parent}. Create it first.")
    check_named_output("save =", path)
    return path


def _one_of(key: str, value: str, options: tuple[str, ...], where: str) -> str:
    for option in options:
        if str(value).strip().lower() == option.lower():
            return option
    raise InputError(f'{key} = "{value}" is not known{where}. Choose from {", ".join(options)}.')


def _checked_tip(run: Run, scene: str, tip: object) -> int:
    if scene in IN_PLAN:
        raise InputError(f"tip = {tip}: the {scene} shows every tip. Leave it out.")
    if isinstance(tip, bool) or not isinstance(tip, Integral) or not 0 <= int(tip) < len(run.tips):
        names = ", ".join(tip_name(run.case, index) for index in range(len(run.tips)))
        raise InputError(f"tip = {tip}: the run has no such tip. Give the number of {names}.")
    return int(tip)


def _cut_short(run: Run, name: str, wanted: float) -> Run:
    path = CrackPath(run)
    last = path.step(path.place_asked_for(name, wanted))
    steps, history = (
        (*(step for step in each if step.cycles < last.cycles), last)
        for each in (run.steps, run.history)
    )
    return replace(run, steps=steps, history=history)
