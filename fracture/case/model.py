"""The whole case."""

import hashlib
import json
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import cache
from os import PathLike
from pathlib import Path
from typing import Any, ClassVar, Self

from pydantic import Field, PrivateAttr, model_validator

from fracture.case import checks, elasticity, layup
from fracture.case.attachment import Attachment, attached
from fracture.case.bond import Adhesive
from fracture.case.design import Design
from fracture.case.files import read_document
from fracture.case.geometry import Crack, Patch, Plate
from fracture.case.growth import Growth, law_name
from fracture.case.overrides import FILE_KEYS, FLAT_DEFAULTS, overridden
from fracture.case.panel import crack_key
from fracture.case.parts import Hole, Stringer, entries
from fracture.case.settings import Analysis, Assessment, Load
from fracture.case.table import (
    CaseError,
    CaseTable,
    holds_tables,
    shown,
    standing_at,
    stated,
    values_in,
)
from fracture.case.warnings import warnings_of
from fracture.core.errors import InputError

FORMAT = 1
_LISTS = ("cracks", "holes", "stringers")


class Case(CaseTable):
    """A checked, self-contained case. Without `patch` and `adhesive` the plate is bare.

    `cracks` stands in place of `crack`, which is then the first of them.
    """

    _added: ClassVar[tuple[str, ...]] = (*_LISTS, "design")

    format: int = FORMAT
    plate: Plate = Field(description="a table [plate]")
    crack: Crack = Field(description="a table [crack], or several [[cracks]]")
    patch: Patch | None = None
    adhesive: Adhesive | None = None
    load: Load = Field(description="a table [load]")
    growth: Growth | None = None
    analysis: Analysis = Field(default_factory=Analysis)
    assessment: Assessment | None = None
    cracks: tuple[Crack, ...] = ()
    holes: tuple[Hole, ...] = ()
    stringers: tuple[Stringer, ...] = ()
    design: Design | None = None

    _folder: Path = PrivateAttr(default=Path())

    @classmethod
    def _prepared(cls, values: dict[str, Any]) -> dict[str, Any]:
        given = values.get("format")
        if isinstance(given, bool) or given not in (None, FORMAT, str(FORMAT), str(float(FORMAT))):
            raise CaseError(
                f"format = {shown(given)}: this version of fcg3d reads format {FORMAT}. "
                "If the case comes from a newer version, upgrade fcg3d."
            )
        cracks = values.get("cracks")
        if values.get("crack") is not None and isinstance(cracks, list | tuple) and cracks:
            raise CaseError(
                "crack and cracks are given together, but one stands in place of the other. "
                "Keep one: a key of [crack] is named like crack.a, and one of [[cracks]] like "
                "cracks.0.a."
            )
        if isinstance(values.get("crack"), list | tuple):
            raise CaseError(
                "crack is a list. Head one crack [crack], or each of several [[cracks]]."
            )
        lists = {name: entries(name, values.get(name)) for name in _LISTS}
        return values | lists | ({"crack": lists["cracks"][0]} if lists["cracks"] else {})

    def _unstated(self) -> set[str]:
        return super()._unstated() | ({"crack"} if self.cracks else set())

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        cracks = []
        for index, crack in enumerate(self.all_cracks):
            with standing_at(Crack, crack_key(self, index)):
                cracks.append(checks.with_front_on_faces(crack, self.plate.thickness))
        self.__dict__.update(crack=cracks[0], cracks=tuple(cracks) if self.cracks else ())
        checks.check_case(self)
        return self

    @property
    def all_cracks(self) -> tuple[Crack, ...]:
        """Every crack, whether the case was given `crack` or `cracks`."""
        return self.cracks or (self.crack,)

    @property
    def patch_thickness(self) -> float:
        """The thickness of one patch in mm; 0 for a bare plate."""
        patch = self.patch
        if patch is None:
            return 0.0
        if patch.stiffness_ratio is not None:
            return patch.stiffness_ratio / self._ratio_per_mm(patch)
        return patch.thickness or len(elasticity.ply_angles(self)) * (patch.ply_thickness or 0.0)

    @property
    def stiffness_ratio(self) -> float:
        """Modulus along the patch's length times thickness, all patches over the plate.

        It is 0 for a bare plate. `patch.angle` does not change it.
        """
        if self.patch is None:
            return 0.0
        return self.patch.stiffness_ratio or self.patch_thickness * self._ratio_per_mm(self.patch)

    def _ratio_per_mm(self, patch: Patch) -> float:
        plate_stiffness = self.plate.material.E * self.plate.thickness
        return patch.sides * elasticity.patch_modulus(self) / plate_stiffness

    @property
    def warnings(self) -> tuple[str, ...]:
        """What is valid in the case but implausible, or outside the model's range."""
        return (*warnings_of(self), *layup.warnings(self.patch.layup if self.patch else None))

    @property
    def digest(self) -> str:
        """A hash that two cases share exactly when they have no `differences`."""
        return hashlib.sha256(json.dumps(_flat(self), sort_keys=True).encode()).hexdigest()

    def to_dict(self) -> dict[str, Any]:
        """Return the case for JSON, in base units and with the contents of its files."""
        document = self.model_dump(mode="json")
        for heading, name in FLAT_DEFAULTS if self.plate.radius else ():
            del document[heading][name]
        return document

    @classmethod
    def from_dict(cls, document: Mapping[str, Any]) -> Self:
        """Return the case that `to_dict`, or a parsed case file, describes."""
        if not isinstance(document, Mapping):
            raise CaseError(f"A case is a table of keys, not {shown(document)}.")
        return cls(**{str(key): value for key, value in document.items()})

    def with_values(self, values: Mapping[str, Any]) -> Self:
        """Return a copy with other values, by dotted key. None removes a key or a table."""
        return self._built(_document(self), values, self._folder)

    @classmethod
    def _built(cls, document: Mapping[str, Any], values: Mapping[str, Any], folder: Path) -> Self:
        case = cls.from_dict(overridden(document, values, folder))
        case._folder = folder
        return case

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Case) and self.__dict__ == other.__dict__

    def __hash__(self) -> int:
        return hash(self.digest)


def load_case(path: str | PathLike[str], overrides: Mapping[str, Any] | None = None) -> Case:
    """Read and check a case file. `overrides` maps dotted keys to values, as `--set` does.

    >>> import fracture
    >>> case = fracture.load_case("case.toml", {"plate.thickness": "0.25 in"})
    >>> round(case.plate.thickness, 2)  # mm
    6.35
    """
    path = Path(path)
    return Case._built(read_document(path), overrides or {}, path.absolute().parent)


def variations(source: Case | Path) -> Callable[[Mapping[str, Any]], Case]:
    """Return `with_values` for a case or a case file. Its cases share each file, read once."""
    if isinstance(source, Case):
        document, folder = _document(source), source._folder
    else:
        document, folder = read_document(source), source.absolute().parent
    read = cache(attached)

    def with_values(values: Mapping[str, Any]) -> Case:
        changed = overridden(document, values, folder)
        for heading, name in (key.split(".") for key in FILE_KEYS):
            table = changed.get(heading)
            if isinstance(table, dict) and isinstance(table.get(name), Path):
                with suppress(InputError):  # The case reports it, with its key.
                    table[name] = read(table[name])
        return Case._built(changed, {}, folder)

    return with_values


def differences(a: Case, b: Case) -> list[str]:
    """Return the dotted keys whose values differ. Files are compared by their contents."""
    first, second = _flat(a), _flat(b)
    return [key for key in first | second if first.get(key) != second.get(key)]


def _document(case: Case) -> dict[str, Any]:
    """Return the tables as dictionaries, with attachments and functions as they are."""
    document: dict[str, Any] = _unpacked(case)
    for (heading, name), default in FLAT_DEFAULTS.items():
        if document[heading][name] == default:
            del document[heading][name]
    return document


def _unpacked(value: Any) -> Any:
    if holds_tables(value):
        return [_unpacked(entry) for entry in value]
    if not isinstance(value, CaseTable):
        return value
    if value.key.endswith(("material", "cases.adhesive")):  # An unusual modulus keeps its unit.
        return value.model_dump()
    return {name: _unpacked(inner) for name, inner in stated(value).items()}


def _flat(case: Case) -> dict[str, Any]:
    def plain(value: object) -> object:
        if isinstance(value, Attachment):
            return hashlib.sha256(value.content).hexdigest()
        return law_name(value) if callable(value) else value

    return {key: plain(value) for key, value in values_in(case).items()}
