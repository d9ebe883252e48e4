"""Units as people type them. Common ones come from a table, since pint is slow to import."""

import math
import re
import unicodedata
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import TYPE_CHECKING, Any

from propdb.errors import InputError
from propdb.quantities.numbers import NUMBER, parse_number, tidy

if TYPE_CHECKING:
    import pint

ATMOSPHERE = 101_325.0
ZERO_CELSIUS = 273.15
MAX_UNIT_LENGTH = 60


@dataclass(frozen=True)
class Unit:
    label: str
    factor: float
    offset: float = 0.0

    def to_si(self, number: float) -> float:
        return tidy(number * self.factor + self.offset)

    def from_si(self, number: float) -> float:
        return (number - self.offset) / self.factor


# The first unit of each quantity is its SI unit.
COMMON_UNITS: dict[str, tuple[Unit, ...]] = {
    "temperature": (
        Unit("K", 1.0),
        Unit("°C", 1.0, ZERO_CELSIUS),
        Unit("°F", 5 / 9, 459.67 * 5 / 9),
        Unit("°R", 5 / 9),
    ),
    "pressure": (
        Unit("Pa", 1.0),
        Unit("hPa", 1e2),
        Unit("kPa", 1e3),
        Unit("MPa", 1e6),
        Unit("GPa", 1e9),
        Unit("bar", 1e5),
        Unit("mbar", 1e2),
        Unit("atm", ATMOSPHERE),
        Unit("torr", ATMOSPHERE / 760),
        Unit("psi", 6894.757293168362),
    ),
    "viscosity": (
        Unit("Pa s", 1.0),
        Unit("dPa s", 0.1),
        Unit("mPa s", 1e-3),
        Unit("µPa s", 1e-6),
        Unit("P", 0.1),
        Unit("cP", 1e-3),
        Unit("mP", 1e-4),
        Unit("µP", 1e-7),
        Unit("N s/m2", 1.0),
        Unit("mN s/m2", 1e-3),
        Unit("kg/(m s)", 1.0),
    ),
    "kinematic_viscosity": (
        Unit("m2/s", 1.0),
        Unit("cm2/s", 1e-4),
        Unit("mm2/s", 1e-6),
        Unit("St", 1e-4),
        Unit("cSt", 1e-6),
    ),
    "density": (
        Unit("kg/m3", 1.0),
        Unit("g/cm3", 1e3),
        Unit("g/mL", 1e3),
        Unit("g/cc", 1e3),
        Unit("kg/L", 1e3),
        Unit("kg/dm3", 1e3),
        Unit("g/L", 1.0),
    ),
    "surface_tension": (
        Unit("N/m", 1.0),
        Unit("mN/m", 1e-3),
        Unit("dyn/cm", 1e-3),
        Unit("J/m2", 1.0),
        Unit("mJ/m2", 1e-3),
    ),
    "thermal_conductivity": (
        Unit("W/(m K)", 1.0),
        Unit("mW/(m K)", 1e-3),
        Unit("W/(cm K)", 1e2),
    ),
    "electrical_conductivity": (
        Unit("S/m", 1.0),
        Unit("S/cm", 1e2),
        Unit("mS/cm", 0.1),
        Unit("µS/cm", 1e-4),
        Unit("mS/m", 1e-3),
        Unit("MS/m", 1e6),
    ),
    "molar_volume": (Unit("m3/mol", 1.0), Unit("cm3/mol", 1e-6), Unit("L/mol", 1e-3)),
}

_TEMPERATURE_WORDS = {
    **dict.fromkeys(["k", "kelvin"], "K"),
    **dict.fromkeys(["c", "celsius"], "°C"),
    **dict.fromkeys(["f", "fahrenheit"], "°F"),
    **dict.fromkeys(["r", "rankine"], "°R"),
}
_RUN_TOGETHER = {"pas": "Pa s", "mpas": "mPa s", "upas": "uPa s", "cps": "cP", "psia": "psi"}
_RUN_TOGETHER["mk"] = "m K"
_FACTOR = re.compile(r"([^\W\d]+|°[CFR])(?:\^?([-+]?[0-9]))?")
# Valid SI, and almost surely a slip of the shift key that is worth nine powers of ten.
_CASE_SLIPS = {("viscosity", "MPa^1 s^1"): "mPa s", ("pressure", "mPa^1"): "MPa"}


def si_unit(quantity: str) -> Unit:
    return COMMON_UNITS[quantity][0]


@lru_cache(maxsize=512)
def parse_unit(text: str, quantity: str) -> Unit:
    """The unit that the text spells, refused unless it measures the quantity."""
    powers = _powers(text, quantity) if len(text) <= MAX_UNIT_LENGTH else None
    if powers:
        key = _key(powers)
        if meant := _CASE_SLIPS.get((quantity, key)):
            raise InputError(f"{text!r} is 10^9 away from {meant}; write {meant} if you mean that.")
        table = _table(quantity)
        if key in table:
            return table[key]
        folded = _key([(name.casefold(), power) for name, power in powers])
        matches = [unit for known, unit in table.items() if _fold(known) == folded]
        if len(matches) == 1:
            return matches[0]
        if unit := _unit_from_pint(text.strip(), powers, quantity):
            return unit
    examples = ", ".join(unit.label for unit in COMMON_UNITS[quantity][:6])
    raise InputError(f"{text!r} is not a unit of {quantity.replace('_', ' ')}. Try {examples}.")


def split_quantity(text: str) -> tuple[float, str]:
    """'1000 °C' as the number and the text of its unit, which may be empty."""
    match = re.fullmatch(rf"\s*({NUMBER})\s*([^0-9,.\s].*?)?\s*", text.replace("−", "-"))
    if not match:
        return parse_number(text), ""
    return parse_number(match[1]), match[2] or ""


def to_si(value: Any, quantity: str) -> float:
    """One positive value in SI, from a number (already SI), a text or a pint quantity."""
    if type(value) is float or type(value) is int:
        number = value
    elif isinstance(value, str):
        number, unit = split_quantity(value)
        number = parse_unit(unit, quantity).to_si(number) if unit else number
    else:
        number = magnitude_in_si(value, quantity)
    try:
        if isinstance(value, bool) or getattr(number, "ndim", None):
            raise TypeError
        number = float(number)
    except (TypeError, ValueError, OverflowError):
        raise InputError(
            f"the {quantity} must be one number, not {type(value).__name__}. "
            "For arrays, call what function() returns."
        ) from None
    if not 0 < number < math.inf:
        unit = si_unit(quantity).label
        raise InputError(f"the {quantity} must be finite and above 0 {unit}, not {value}.")
    return number


def magnitude_in_si(value: Any, quantity: str) -> Any:
    """The SI magnitude of a pint quantity, from whichever registry; anything else as it is."""
    if not (hasattr(value, "m_as") and hasattr(value, "units")):
        return value
    try:
        return value.m_as(pint_expression(si_unit(quantity).label, quantity))
    except TypeError:  # pint's DimensionalityError
        raise InputError(f"{value.units} is not a unit of {quantity}.") from None


def pint_expression(text: str, quantity: str) -> str:
    return _pint_product(_powers(text, quantity) or [])


def _powers(text: str, quantity: str) -> list[tuple[str, int]] | None:
    """'g cm-3' as [(g, 1), (cm, -3)]. All that follows a slash divides, as in 'W/m K'."""
    plain = unicodedata.normalize("NFKC", text.replace("º", "°").replace("˚", "°")).strip()
    if quantity == "temperature":
        word = re.sub(r"^(°|o|degrees?|deg)[ _]*", "", plain.casefold())
        return [(_TEMPERATURE_WORDS.get(word, plain), 1)] if plain.isascii() or word else None
    plain = re.sub("[−–]", "-", re.sub("[μΜ]", "u", plain)).replace("**", "^")
    powers: list[tuple[str, int]] = []
    for position, part in enumerate(plain.split("/")):
        part = re.sub(r"\^\s*[({]([-+]?[0-9])[)}]", r"^\1", part)
        part = re.sub(r"[·⋅∙•*.×()\[\]]|-(?=[^\W\d])", " ", part)
        words = " ".join(_RUN_TOGETHER.get(w.casefold(), w) for w in part.split()).split()
        if not words:
            return None
        for word in words:
            if word == "1" and position == 0:
                continue
            if not (match := _FACTOR.fullmatch(word)):
                return None
            powers.append((match[1], int(match[2] or 1) * (-1 if position else 1)))
    return powers


def _key(powers: list[tuple[str, int]]) -> str:
    return " ".join(sorted(f"{name}^{power}" for name, power in powers))


def _fold(key: str) -> str:
    return " ".join(sorted(key.casefold().split()))


@cache
def _table(quantity: str) -> dict[str, Unit]:
    return {_key(_powers(unit.label, quantity) or []): unit for unit in COMMON_UNITS[quantity]}


def _pint_product(powers: list[tuple[str, int]]) -> str:
    return " * ".join(name if power == 1 else f"{name}**{power}" for name, power in powers)


@cache
def _registry() -> "pint.UnitRegistry[float]":
    import pint

    return pint.UnitRegistry()


def _unit_from_pint(label: str, powers: list[tuple[str, int]], quantity: str) -> Unit | None:
    target = pint_expression(si_unit(quantity).label, quantity)
    try:
        if not all(name.lstrip("°").isidentifier() for name, _ in powers):
            return None
        unit = _registry().parse_units(_pint_product(powers))
        offset = _registry().Quantity(0.0, unit).m_as(target)
        factor = _registry().Quantity(1.0, unit).m_as(target) - offset
    except Exception:  # pint's parser fails in many ways, and each means "not this unit"
        return None
    return Unit(label, tidy(factor), tidy(offset)) if 0 < factor < math.inf else None
