"""What `design` may change of a patch, and what it must reach."""

import re
from collections.abc import Callable
from typing import Annotated, Any, ClassVar, Self

from pydantic import BeforeValidator, model_validator

from fracture.case.fields import MAX_LENGTH, Positive, ranged, read_length
from fracture.case.layup import MAX_PLIES, angles_of
from fracture.case.table import CaseTable
from fracture.core import units
from fracture.core.errors import InputError

SIZES = ("length", "width", "taper")

_N = re.compile(r"_?\{n\}|_?[nN]|ₙ")
_TEMPLATE = 'Write it like "[0_n]" or "[0/45/-45/0]ns", with n for the count that is sought.'


def _range(read: Callable[[object], Any]) -> BeforeValidator:
    """The validator of [least, most], or of one value, which is both."""

    def both(value: object) -> tuple[Any, Any]:
        listed = isinstance(value, list | tuple)
        ends = [*value] if isinstance(value, list | tuple) else [value]
        if len(ends) not in (1, 2) or (not listed and "," in str(value)):
            raise InputError("give the least and the most in brackets, as [4, 16], or one value.")
        least, most = read(ends[0]), read(ends[-1])
        if least > most:
            raise InputError(f"the least comes first. Write [{most:g}, {least:g}].")
        return least, most

    return BeforeValidator(both)


def _count(value: object) -> int:
    count = ranged(at_least=1, at_most=MAX_PLIES)(value)
    if count % 1:
        raise InputError("plies are counted in whole numbers.")
    return int(count)


def _filled(template: str, n: int) -> str:
    def count(place: re.Match[str]) -> str:
        return f"{n}" if template[: place.start()].rstrip().endswith(("]", ")")) else f"_{n}"

    return _N.sub(count, template)


def _template(value: object) -> str:
    if not isinstance(value, str):
        raise InputError(f"this must be a lay-up in quotes. {_TEMPLATE}")
    if not _N.search(value):
        raise InputError(f"it has no n. {_TEMPLATE} A fixed lay-up is patch.layup.")
    if re.search(r"[nNₙ}]\s*[\d₀-₉nN]", value):
        raise InputError(f"n stands alone, in place of a repeat count. {_TEMPLATE}")
    try:
        angles_of(_filled(value, 1))
    except InputError as error:
        raise InputError(f"with n = 1, {str(error).partition(' Write')[0]} {_TEMPLATE}") from None
    return value.strip()


class Design(CaseTable):
    """The inputs of `design`. A range is (least, most), and what is left out stays as it is.

    `layup` holds an n, such as "[0_n]", for the count in the range `n`. `length`, `width` and
    `taper` are in mm. `min_life` is of the intact repair, and like `min_interval` in cycles.
    """

    key: ClassVar[str] = "design"

    layup: Annotated[str, BeforeValidator(_template)] | None = None
    n: Annotated[tuple[int, int], _range(_count)] | None = None
    length: Annotated[tuple[float, float], _range(read_length)] | None = None
    width: Annotated[tuple[float, float], _range(read_length)] | None = None
    taper: (
        Annotated[tuple[float, float], _range(ranged(units.LENGTH, at_least=0, at_most=MAX_LENGTH))]
        | None
    ) = None
    min_life: Positive | None = None
    min_interval: Positive | None = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.layup and not self.n:
            raise self.missing("n", "give the least and the most n of design.layup, as [4, 16].")
        if self.n and not self.layup:
            raise self.missing("layup", f"design.n needs it. {_TEMPLATE}")
        if self.n:
            try:
                angles_of(self.layup_with(self.n[1]))
            except InputError as error:
                raise self.refuse("n", f"with the most, {error}") from None
        return self

    def layup_with(self, n: int) -> str:
        """The lay-up for one count."""
        assert self.layup is not None
        return _filled(self.layup, n)
