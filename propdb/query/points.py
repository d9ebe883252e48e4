"""The stored points of a substance or mixture."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from propdb.quantities.composition import same_composition
from propdb.quantities.numbers import tidy
from propdb.quantities.units import Unit, si_unit
from propdb.query.catalogue import Catalogue
from propdb.query.request import Request
from propdb.records import Dataset, Point

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class FoundPoint:
    point: Point
    dataset: Dataset
    composition: Mapping[str, float]
    # The log entry that excluded the point or retracted its dataset.
    excluded: int | None

    @property
    def standard_uncertainty(self) -> float | None:
        stated = self.point.uncertainty
        return stated and stated / (self.point.coverage or 1.0)

    def as_dict(self, unit: Unit | None = None) -> dict[str, Any]:
        point, dataset, uncertainty = self.point, self.dataset, self.standard_uncertainty
        unit = unit or si_unit(dataset.property)
        return {
            "id": point.id,
            "T": point.T,
            "P": point.P,
            "value": tidy(unit.from_si(point.value)),
            "uncertainty": uncertainty and tidy(unit.from_si(uncertainty)),
            "unit": unit.label,
            "composition": dict(self.composition),
            "phase": dataset.phase,
            "kind": dataset.kind,
            "dataset": dataset.id,
            "source": dataset.source,
            "excluded": self.excluded is not None,
        }


def points_of(catalogue: Catalogue, datasets: list[Dataset]) -> Iterator[FoundPoint]:
    view = catalogue.view
    by_id = {dataset.id: dataset for dataset in datasets}
    components = {d.id: tuple(map(view.standing.canonical, d.components)) for d in datasets}
    exclusions = view.exclusions(by_id)
    for point in view.points(by_id):
        dataset = by_id[point.dataset]
        shares = zip(components[dataset.id], point.fractions, strict=True)
        yield FoundPoint(
            point,
            dataset,
            {key: x for key, x in shares if x},
            exclusions.get((dataset.id, point.number))
            or view.standing.withdrawal(dataset.id, dataset.change),
        )


def find_points(catalogue: Catalogue, request: Request) -> list[FoundPoint]:
    """With no composition, all of the system's points. Retracted datasets are left out."""
    components, standing = request.components(), catalogue.view.standing
    datasets = [
        dataset
        for dataset in catalogue.view.datasets_holding(components, request.property)
        if not standing.withdrawal(dataset.id, dataset.change)
        and request.phase in (None, dataset.phase)
        and request.source in (None, dataset.source)
    ]
    wanted = request.composition
    found = [
        entry
        for entry in points_of(catalogue, datasets)
        if (
            same_composition(wanted, entry.composition)
            if wanted
            else entry.composition.keys() <= components
        )
    ]
    order = {dataset.id: position for position, dataset in enumerate(datasets)}
    return sorted(found, key=lambda entry: order[entry.dataset.id])


def points_frame(found: list[FoundPoint]) -> "pd.DataFrame":
    """The fields of `points --json`, with a column x_<component> for each mole fraction."""
    import pandas as pd

    types = {"id": str, "T": float, "P": float, "value": float, "uncertainty": float}
    types |= {
        "unit": str,
        "phase": str,
        "kind": str,
        "dataset": str,
        "source": str,
        "excluded": bool,
    }
    frame = pd.DataFrame([entry.as_dict() for entry in found], columns=list(types)).astype(types)
    components = dict.fromkeys(key for entry in found for key in entry.composition)
    for key in components if len(components) > 1 else ():
        frame[f"x_{key}"] = [entry.composition.get(key, 0.0) for entry in found]
    return frame
