"""A file that a case names, such as a spectrum or a table of growth rates."""

import base64
from collections.abc import Mapping
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import Annotated, Any

from pydantic import PlainSerializer, PlainValidator

from fracture.core import units
from fracture.core.errors import InputError
from fracture.core.released import RELEASE, Released

MAX_ATTACHMENT_BYTES = 2**26


@dataclass(frozen=True)
class Attachment:
    """A file that a case names, held whole so that the case needs no disk."""

    name: str
    content: bytes = field(repr=False)

    @property
    def released(self) -> bool:
        """Whether the file is read as fcg3d 0.1.0 read it, for a run which that version stored."""
        return isinstance(self.content, Released)

    def to_dict(self) -> dict[str, str]:
        """Return the file in a form that JSON can hold."""
        head = {"name": self.name} | ({"read_as": RELEASE} if self.released else {})
        try:
            return head | {"text": self.content.decode()}
        except UnicodeDecodeError:
            return head | {"base64": base64.b64encode(self.content).decode()}


def attached(value: object) -> Attachment:
    """Return the attachment for a path, or for what `Attachment.to_dict` wrote."""
    match value:
        case Attachment():
            return value
        case str() | PathLike():
            path = Path(value)
            return Attachment(path.name, read_bytes(path, MAX_ATTACHMENT_BYTES))
        case {"read_as": str(version), **rest} if version == RELEASE:
            file = attached(rest)
            return Attachment(file.name, Released(file.content))
        case {"name": str(name), "text": str(text)}:
            return Attachment(name, text.encode())
        case {"name": str(name), "base64": str(text)}:
            return Attachment(name, base64.b64decode(text))
    raise InputError("this must be the name of a file, in quotes.")


File = Annotated[
    Attachment, PlainValidator(attached), PlainSerializer(Attachment.to_dict, when_used="json")
]

_PROFILE_COLUMNS = {"x": units.LENGTH, "stress": units.STRESS, "z": units.LENGTH}


def _profile(value: Any) -> Attachment:
    """Return a file of stresses, or one that holds the columns or rows which were typed."""
    value = value.tolist() if hasattr(value, "tolist") else value
    if isinstance(value, list | tuple) and value:
        if all(isinstance(row, Mapping) for row in value):
            value = {name: [row.get(name) for row in value] for each in value for name in each}
        elif all(isinstance(row, list | tuple) and len(row) == 2 for row in value):
            value = dict(zip(("x", "stress"), zip(*value)))
    if isinstance(value, str | PathLike | Attachment) or (
        isinstance(value, Mapping) and "name" in value
    ):
        return attached(value)
    if not (
        isinstance(value, Mapping)
        and {"x", "stress"} <= set(value) <= set(_PROFILE_COLUMNS)
        and all(
            isinstance(each, list | tuple) or getattr(each, "ndim", 0) for each in value.values()
        )
        and len({len(each) for each in value.values()}) == 1
    ):
        raise InputError(
            "give the name of a file in quotes, or lists of equal length, as { x = [0, 5], "
            "stress = [-200, 0] }. Add z if the stress varies through the thickness."
        )
    names = [name for name in _PROFILE_COLUMNS if name in value]
    columns = (
        [repr(units.quantity(v, _PROFILE_COLUMNS[name])) for v in value[name]] for name in names
    )
    lines = (",".join(row) + "\n" for row in (names, *zip(*columns)))
    return Attachment("the typed table", "".join(lines).encode())


Profile = Annotated[
    Attachment, PlainValidator(_profile), PlainSerializer(Attachment.to_dict, when_used="json")
]


def read_bytes(path: Path, limit: int) -> bytes:
    """Return the contents of a file that is neither empty nor larger than `limit` bytes."""
    try:
        with path.open("rb") as stream:
            content = stream.read(limit + 1)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"{path} cannot be read ({cause}). Check the path.") from None
    if len(content) > limit:
        raise InputError(f"{path} is larger than the limit of {limit / 2**20:g} MB. Shorten it.")
    if not content.strip():
        raise InputError(f"{path} is empty. Check that it was saved.")
    return content
