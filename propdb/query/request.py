"""What is asked, with names resolved and units converted."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from propdb.errors import InputError
from propdb.quantities.composition import BASES, Blend, Composition
from propdb.quantities.properties import in_words, parse_phase, parse_property
from propdb.quantities.units import ATMOSPHERE
from propdb.query import wording
from propdb.query.catalogue import Catalogue


@dataclass(frozen=True)
class Request:
    blend: Blend
    # Mole fractions of the components present; None where the caller will vary them.
    composition: Mapping[str, float] | None
    property: str
    phase: str | None = None
    parameter_set: str | None = None
    source: str | None = None
    extrapolate: bool = False
    notes: tuple[str, ...] = ()

    def components(self) -> frozenset[str]:
        return frozenset(self.composition or self.blend.components)

    def subject(self, phase: str) -> str:
        mixed = self.composition and len(self.composition) > 1
        share = f" ({wording.per_cents(self.composition or {})})" if mixed else ""
        state = "liquid" if phase == "liquid" else "gaseous"
        return f"the {in_words(self.property)} of {state} {self.blend.label}{share}"


def given_bases(**bases: Any) -> Composition:
    for basis, given in bases.items():
        if basis not in BASES:
            raise TypeError(f"unexpected keyword argument {basis!r}; the bases are {BASES}")
        if given is not None and not (
            isinstance(given, Mapping) and all(isinstance(name, str) for name in given)
        ):
            example = "'NaF/AlF3': 2.33" if basis.endswith("ratio") else "'Al2O3': 8"
            raise InputError(f"{basis} maps names to values, as in {{{example}}}.")
    return {basis: given for basis, given in bases.items() if given}


def make_request(
    catalogue: Catalogue,
    substance: str,
    prop: str,
    composition: Composition,
    *,
    may_vary: bool = False,
    phase: str | None = None,
    parameter_set: str | None = None,
    source: str | None = None,
    extrapolate: bool = False,
) -> Request:
    if not isinstance(substance, str):
        raise InputError(f"name the substance with a text, not with {substance!r}.")
    blend = catalogue.blend(substance)
    varies = may_vary and not composition and len(blend.named) > 1
    if source is not None:
        catalogue.source(source)
    return Request(
        blend=blend,
        composition=None if varies else blend.mole_fractions(composition),
        property=parse_property(prop),
        phase=None if phase is None else parse_phase(phase),
        parameter_set=parameter_set,
        source=source,
        extrapolate=extrapolate,
        notes=_scaling_note(blend, composition),
    )


def _scaling_note(blend: Blend, composition: Composition) -> tuple[str, ...]:
    if len(composition) == 1:
        ((basis, given),) = composition.items()
        total = sum(map(float, given.values()))
        if basis.endswith("pct") and len(given) == len(blend.named) and abs(total - 100) > 0.05:
            return (f"The per cents sum to {total:g}; they were scaled to 100.",)
    return ()


def phase_at(catalogue: Catalogue, request: Request, T: float, P: float) -> str:
    """Liquid, unless another phase was asked for or every component is known to be a gas."""
    if request.phase:
        return request.phase
    if request.parameter_set:
        return catalogue.candidate(request.parameter_set.partition("/ps-")[0]).parameter_set.phase
    for key in request.components():
        constants = catalogue.substance(key).constants
        boiling, critical = constants.get("boiling_point"), constants.get("critical_temperature")
        boils = boiling and boiling.value < T and P <= ATMOSPHERE
        if not (boils or (critical and critical.value < T)):
            return "liquid"
    return "gas"
