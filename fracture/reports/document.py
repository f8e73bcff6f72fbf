"""A report as plain data, and as HTML. Every string is text, which the template escapes."""

import base64
from dataclasses import dataclass
from datetime import UTC, datetime
from importlib.resources import files
from pathlib import Path

import jinja2

from fracture.core.version import __version__
from fracture.presentation.page import TextTable


@dataclass(frozen=True)
class Picture:
    """Without `png`, the caption says why it is missing."""

    caption: str
    png: bytes | None
    tall: bool = False
    """Whether it needs the page's whole width to be legible in print"""

    @property
    def address(self) -> str:
        return "data:image/png;base64," + base64.b64encode(self.png or b"").decode()


@dataclass(frozen=True, kw_only=True)
class Document:
    title: str
    subject: str
    folder: Path | None
    digest: str | None
    """Of the case, if there is only one"""
    conclusions: TextTable
    warnings: tuple[str, ...]
    pictures: tuple[Picture, ...]
    tables: tuple[TextTable, ...]
    inputs: tuple[TextTable, ...]
    assumptions: tuple[str, ...]
    leading_pictures: tuple[Picture, ...] = ()
    """Before the tables"""

    def html(self) -> str:
        template = files(__package__).joinpath("report.html.j2").read_text(encoding="utf-8")
        page = jinja2.Template(
            template, autoescape=True, trim_blocks=True, undefined=jinja2.StrictUndefined
        ).render(
            vars(self),
            name=self.folder and self.folder.resolve().name,
            version=__version__,
            written=f"{datetime.now(UTC):%Y-%m-%d %H:%M} UTC",
        )
        return page.encode(errors="replace").decode()  # A folder's name may not be valid text.
