"""What a picture is of."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from propdb.quantities.composition import Blend
from propdb.quantities.units import Unit
from propdb.query.correlation import Correlation
from propdb.query.points import FoundPoint


@dataclass(frozen=True)
class Scene:
    """The first curve is the one that gets a band, and that deviations are taken from."""

    title: str
    property: str
    unit: Unit
    blend: Blend
    # None for a whole system
    composition: Mapping[str, float] | None
    P: float
    curves: Sequence[tuple[str, Correlation]]
    points: Sequence[FoundPoint]
    source_label: Callable[[str], str]
