"""A page as plain data, which the terminal and the HTML report both print.

All strings are plain text, to be escaped by whoever prints them.
"""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class TextTable:
    """Rows of text, each led by its label. Without `columns` a row is a label and a sentence."""

    title: str
    columns: tuple[str, ...] = ()
    rows: tuple[tuple[str, ...], ...]
    notes: tuple[str, ...] = ()
    failed: tuple[int, ...] = ()
    """The indices of the rows that tell of a failure"""


@dataclass(frozen=True, kw_only=True)
class Curve:
    """A line through points. A `reference` is a limit for the others: draw it dashed."""

    label: str
    x: tuple[float, ...]
    y: tuple[float, ...]
    reference: bool = False
    marks: bool = False
    """Whether its points stand alone, as events on another curve do"""


@dataclass(frozen=True, kw_only=True)
class Chart:
    """Curves on linear axes."""

    title: str
    x_label: str
    y_label: str
    curves: tuple[Curve, ...]
    second_x: tuple[str, float] | None = None
    """Another name for the abscissa, and how many of its units one of `x` is"""


@dataclass(frozen=True, kw_only=True)
class Page:
    """The first table holds the conclusions."""

    tables: tuple[TextTable, ...]
    charts: tuple[Chart, ...]
    warnings: tuple[str, ...]
    details: tuple[TextTable, ...] = ()
    """Further tables, for the report alone"""
