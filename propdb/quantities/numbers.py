"""Numbers as people type them, and as people like to read them."""

import math
import re
from decimal import Decimal
from typing import TYPE_CHECKING, Any, Self

from propdb.errors import InputError

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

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
    if math.isinf(quotient := parse_number(top) / divisor):
        raise InputError(f"{text!r} is too large a number.")
    return quotient


def tidy(number: float) -> float:
    """Drop the binary noise that a conversion leaves: 1273.1499999999999 is 1273.15."""
    return float(f"{number:.15g}") + 0.0


def tidy_array(numbers: "NDArray[np.float64]") -> "NDArray[np.float64]":
    """`tidy` for positive numbers and NaN, at NumPy's speed."""
    import numpy as np

    with np.errstate(all="ignore"):
        places = 14 - np.floor(np.log10(numbers))
        # Up to 1e22 a power of ten is exact, so that the quotient is rounded once.
        exact = (places >= 0) & (places <= 22)
        scale = np.array([float(10**n) for n in range(23)])[np.where(exact, places, 0).astype(int)]
        tidied: NDArray[np.float64] = np.rint(numbers * scale) / scale
    rest = ~exact & ~np.isnan(numbers)
    tidied[rest] = [tidy(number) for number in numbers[rest].tolist()]
    return tidied


def significant(number: float, digits: int = 4) -> str:
    """So many significant digits, trailing zeros kept, with an exponent only where it helps."""
    if number == 0 or not math.isfinite(number):
        return f"{number:g}"
    scientific = f"{number:.{digits - 1}e}"
    exponent = int(scientific.partition("e")[2])
    if not -4 <= exponent < 6:
        return scientific
    return f"{float(scientific):.{max(digits - 1 - exponent, 0)}f}"
