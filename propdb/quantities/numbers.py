"""Numbers as people type them, and as people like to read them."""

import math
import re
from decimal import Decimal
from typing import Any, Self

from propdb.errors import InputError

NUMBER = r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
_NUMBER = re.compile(NUMBER)


class Printed(float):
    """A float that remembers its spelling, so that 1.420 keeps its last zero."""

    __slots__ = ("text",)
    text: str

    def __new__(cls, text: str) -> Self:
        number = super().__new__(cls, text)
        number.text = text.replace("_", "")
        return number

    def __getnewargs__(self) -> tuple[Any, ...]:
        return (self.text,)


def spelling(number: float) -> str:
    return number.text if isinstance(number, Printed) else repr(number)


def half_last_digit(text: str) -> float:
    """How far rounding may have moved a number printed like this."""
    exponent = Decimal(text).as_tuple().exponent
    return float(Decimal(5).scaleb(int(exponent) - 1))


def parse_number(text: str) -> float:
    plain = text.strip().replace("−", "-")
    if not _NUMBER.fullmatch(plain) or not math.isfinite(float(plain)):
        hint = " Write a decimal point, and no thousands separator." if "," in text else ""
        raise InputError(f"{text!r} is not a number.{hint}")
    return float(plain)


def parse_fraction(text: str) -> float:
    """A number, or a quotient such as 70/30 or 7:3."""
    top, *bottom = re.split("[/:]", text, maxsplit=1)
    if not bottom:
        return parse_number(top)
    if (divisor := parse_number(bottom[0])) == 0:
        raise InputError(f"{text!r} divides by zero; turn the ratio round.")
    return parse_number(top) / divisor


def tidy(number: float) -> float:
    """Drop the binary noise that a conversion leaves: 1273.1499999999999 is 1273.15."""
    return float(f"{number:.15g}") + 0.0


def significant(number: float, digits: int = 4) -> str:
    """So many significant digits, trailing zeros kept, with an exponent only where it helps."""
    if number == 0 or not math.isfinite(number):
        return f"{number:g}"
    scientific = f"{number:.{digits - 1}e}"
    exponent = int(scientific.partition("e")[2])
    if not -4 <= exponent < 6:
        return scientific
    return f"{float(scientific):.{max(digits - 1 - exponent, 0)}f}"
