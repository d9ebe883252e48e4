"""The properties that propdb stores, and the constants that a substance may carry."""

import re

from propdb.errors import one_of
from propdb.quantities.units import Unit, parse_unit

# Each property with the unit that people customarily read it in.
_CUSTOMARY = {
    "viscosity": "mPa s",
    "kinematic_viscosity": "mm2/s",
    "density": "kg/m3",
    "surface_tension": "mN/m",
    "thermal_conductivity": "W/(m K)",
    "electrical_conductivity": "S/m",
}
PROPERTIES = tuple(_CUSTOMARY)
PHASES = ("liquid", "gas")

# Each constant with the quantity that it measures; None for a plain number.
CONSTANTS = {
    "melting_point": "temperature",
    "boiling_point": "temperature",
    "critical_temperature": "temperature",
    "critical_pressure": "pressure",
    "critical_volume": "molar_volume",
    "acentric_factor": None,
}

# No fluid lies outside these, in SI; but a gas may be as thin as it likes.
_PLAUSIBLE = {
    "viscosity": (3e-7, 1e17),
    "kinematic_viscosity": (1e-9, 1e14),
    "density": (20.0, 25_000.0),
    "surface_tension": (1e-7, 3.5),
    "thermal_conductivity": (1e-3, 500.0),
    "electrical_conductivity": (1e-22, 2e7),
}


def plausible_range(prop: str, phase: str) -> tuple[float, float]:
    low, high = _PLAUSIBLE[prop]
    if phase == "liquid":
        return low, high
    return 0.0, {"viscosity": 1e-3, "thermal_conductivity": 20.0}.get(prop, high)


def parse_property(text: str) -> str:
    if text in _CUSTOMARY:
        return text
    name = re.sub(r"[-\s]+", "_", str(text).strip().casefold())
    return one_of("property", {"dynamic_viscosity": "viscosity"}.get(name, name), PROPERTIES)


def parse_phase(text: str) -> str:
    return one_of("phase", str(text).strip().casefold(), PHASES)


def in_words(name: str) -> str:
    return name.replace("_", " ")


def customary_unit(prop: str, phase: str) -> Unit:
    return parse_unit("µPa s" if (prop, phase) == ("viscosity", "gas") else _CUSTOMARY[prop], prop)
