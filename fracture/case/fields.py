"""The kinds of value that a case holds, each with its conversion and its range."""

import math
from collections.abc import Callable
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator

from fracture.case.table import nearest, shown
from fracture.core import units
from fracture.core.errors import InputError

MIN_LENGTH, MAX_LENGTH = 1e-4, 1e6  # mm
_LARGEST = 1e30
_OTHER_SPELLINGS = {"center": "centre"}
_DEGREES_PER = {
    **dict.fromkeys(("", "°", "º", "deg", "degree", "degrees"), 1.0),
    **dict.fromkeys(("rad", "radian", "radians"), 180 / math.pi),
}
_PUSHES = "A pin can only push, and it pushes towards +y."
_AS_FRACTION = 'A bare strain is a fraction: write 0.004, "0.4 %" or "4000 microstrain".'


def ranged(
    kind: units.Kind = units.NUMBER,
    *,
    above: float = -math.inf,
    at_least: float = -_LARGEST,
    below: float = math.inf,
    at_most: float = _LARGEST,
    advice: str = "",
) -> Callable[[object], float]:
    """Return a reader of quantities of `kind` that lie in a range, given in base units."""
    unit = {units.LENGTH: " mm", units.STRESS: " MPa", units.TEMPERATURE: " K"}.get(kind, "")

    def read(value: object) -> float:
        number = units.quantity(value, kind)
        for holds, words, limit in (
            (number > above, "above", above),
            (number < below, "below", below),
            (number >= at_least, "at least", at_least),
            (number <= at_most, "at most", at_most),
        ):
            if not holds:
                raise InputError(f"this must be {words} {limit:g}{unit}. {advice}".strip())
        return number + 0.0  # Never -0.0, which would change the digest.

    return read


def number(kind: units.Kind = units.NUMBER, **limits: Any) -> BeforeValidator:
    """Return the validator of a quantity; `limits` are those of `ranged`."""
    return BeforeValidator(ranged(kind, **limits))


def chosen(value: object, options: tuple[str, ...]) -> str:
    """Return the option that `value` spells, in any letter case."""
    word = "-".join(value.lower().replace("_", " ").split()) if isinstance(value, str) else ""
    word = _OTHER_SPELLINGS.get(word, word)
    if word in options:
        return word
    match = nearest(word, options)
    listed = ", ".join(f'"{option}"' for option in options)
    raise InputError(f"this must be one of {listed}." + (f' Is it "{match}"?' if match else ""))


def choice(*options: str) -> BeforeValidator:
    """Return the validator of a choice among `options`."""
    return BeforeValidator(lambda value: chosen(value, options))


def _flag(value: object) -> bool:
    word = shown(value) if isinstance(value, int) else str(value).strip().lower()
    if word not in ("true", "false"):
        raise InputError("this must be true or false.")
    return word == "true"


def _one_or_two(value: object) -> int:
    count = units.quantity(value, units.NUMBER)
    if count not in (1, 2):
        raise InputError("this must be 1 or 2.")
    return int(count)


def _angle(value: object) -> float:
    """Return an angle in degrees."""
    amount, unit = units.split(value) if isinstance(value, str) else (value, "")
    if unit.lower() not in _DEGREES_PER:
        raise InputError(f'"{unit}" is not a unit of an angle. Use deg or rad.')
    degrees = units.quantity(amount, units.NUMBER) * _DEGREES_PER[unit.lower()]
    return ranged(at_least=-360, at_most=360, advice="A bare angle is in degrees.")(degrees)


read_coordinate = ranged(units.LENGTH, at_least=-MAX_LENGTH, at_most=MAX_LENGTH)
read_length = ranged(units.LENGTH, above=0, at_least=MIN_LENGTH, at_most=MAX_LENGTH)

Length = Annotated[float, BeforeValidator(read_length)]
Coordinate = Annotated[float, BeforeValidator(read_coordinate)]
Angle = Annotated[float, BeforeValidator(_angle)]
Stress = Annotated[float, number(units.STRESS)]
BearingStress = Annotated[float, number(units.STRESS, at_least=0, advice=_PUSHES)]
Strength = Annotated[float, number(units.STRESS, above=0)]
Strain = Annotated[float, number(units.STRAIN, above=0, at_most=1, advice=_AS_FRACTION)]
ShearStrain = Annotated[float, number(units.STRAIN, above=0, at_most=5, advice=_AS_FRACTION)]
TemperatureChange = Annotated[float, number(units.TEMPERATURE, above=-2e3, below=2e3)]
Number = Annotated[float, number()]
Positive = Annotated[float, number(above=0)]
Flag = Annotated[bool, BeforeValidator(_flag)]
OneOrTwo = Annotated[int, BeforeValidator(_one_or_two)]
Face = Annotated[Literal["top", "bottom"], choice("top", "bottom")]
