"""A warning as users get it, a sentence, with a code for the program to go by."""

from collections.abc import Iterable
from enum import StrEnum
from typing import Self


class Code(StrEnum):
    """What a warning is about. Stored runs hold these values."""

    CASE = "case"
    LAW = "law"
    PLASTIC_ZONE = "plastic_zone"
    FEW_PASSES = "few_passes"
    NEAR_ARREST = "near_arrest"
    UNRESOLVED_FRONT = "unresolved_front"
    BUCKLED = "buckled"
    NO_MESH = "no_mesh"
    MISSED_STEP = "missed_step"
    UNSTABLE_STEP = "unstable_step"
    DISAGREEMENT = "disagreement"
    PARTLY_CLOSED = "partly_closed"
    FACES_PRESSED = "faces_pressed"
    MIXED_MODES = "mixed_modes"
    CORRECTED = "corrected"
    OTHER = "other"


class Notice(str):
    """The text of a warning. Nothing may depend on its wording."""

    code: Code

    def __new__(cls, text: str, code: Code = Code.OTHER) -> Self:
        notice = super().__new__(cls, text)
        notice.code = code
        return notice


def code_of(warning: str) -> Code:
    return warning.code if isinstance(warning, Notice) else Code.OTHER


def coded(code: Code, warnings: Iterable[str]) -> list[str]:
    return [Notice(warning, code) for warning in warnings]


def notices_json(warnings: Iterable[str]) -> dict[str, list[str]]:
    """The fields in which a stored run keeps its warnings, each one once."""
    distinct = dict.fromkeys(warnings)
    return {
        "warnings": [str(warning) for warning in distinct],
        "warning_codes": [code_of(warning).value for warning in distinct],
    }
