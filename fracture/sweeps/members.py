"""What a sweep returns."""

from __future__ import annotations

from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from fracture.runs.results import Run


@dataclass(frozen=True, kw_only=True, eq=False)
class Member:
    """One combination of the varied values."""

    parameters: dict[str, Any]
    """The value of each varied key; numbers are in base units"""
    run: Run | None = field(repr=False)
    """None if the run failed or is not finished"""
    error: str | None
    """Why the run, the bare plate's run or the assessment is missing"""
    bare: Run | None = field(default=None, repr=False)
    """The same case without its patch, if that was asked for"""
    assessment: dict[str, Any] | None = field(default=None, repr=False)
    """The object that `fcg3d assess --json` prints, if that was asked for"""


@dataclass(frozen=True, kw_only=True, eq=False)
class Sweep:
    """One run for each combination of values. The last key varies fastest."""

    keys: tuple[str, ...]
    members: tuple[Member, ...]
    out: Path | None
    """The folder that stores the sweep"""
