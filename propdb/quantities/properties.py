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
