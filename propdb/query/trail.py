"""Where an answer came from, as JSON data: the choice, its rivals, and what each set rests on."""

from dataclasses import asdict
from typing import Any

from propdb.forms import build_model
from propdb.formula.typesetting import Latex
from propdb.quantities.composition import BASES
from propdb.query.asking import get_with_parts
from propdb.query.catalogue import Candidate, Catalogue
from propdb.query.checks import run_checks
from propdb.query.choice import Verdict, reason_for
from propdb.query.plan import Part
from propdb.query.request import given_bases, make_request
from propdb.query.selection import staleness
from propdb.query.uncertainty import uncertainty_note
from propdb.records import Dataset, Form, Source

Data = dict[str, Any]


def why(
    catalogue: Catalogue,
    substance: str,
    prop: str,
    *,
    T: Any,
    P: Any = None,
    unit: str | None = None,
    **options: Any,
) -> Data:
    composition = given_bases(**{basis: options.pop(basis, None) for basis in BASES})
    request = make_request(catalogue, substance, prop, composition, **options)
    found, parts = get_with_parts(catalogue, request, T, P, unit)
    return {
        "answer": found.as_dict(),
        "choices": [
            {
                "property": part.request.property,
                "chosen": part.candidate.id,
                "reason": reason_for(part.choice, part.request),
                "candidates": [_verdict(verdict, part) for verdict in part.choice.verdicts],
                "trail": set_trail(part.candidate),
            }
            for part in parts
        ],
    }


def _verdict(verdict: Verdict, part: Part) -> Data:
    candidate = verdict.candidate
    if verdict is part.verdict:
        status = "chosen"
    else:
        status = candidate.defect or verdict.outside or str(verdict.failure or "rival")
    reference = part.verdict.value
    return set_summary(candidate) | {
        "status": status,
        "value": verdict.value,
        "deviation_pct": 100 * (verdict.value / reference - 1)
        if verdict.value and reference
        else None,
    }


def set_summary(candidate: Candidate) -> Data:
    entry = candidate.parameter_set
    standing = "preferred" if candidate.preferred else "usable"
    return {
        "id": entry.id,
        "title": candidate.title,
        "property": entry.property,
        "phase": entry.phase,
        "components": list(candidate.components),
        "mole_fractions": candidate.composition,
        "T_range": entry.domain.T,
        "grade": entry.grade,
        "uncertainty_pct": entry.uncertainty_pct,
        "coverage": entry.coverage,
        "source": entry.source,
        "status": candidate.defect or ("stale" if staleness(candidate) else standing),
    }


def set_trail(candidate: Candidate) -> Data:
    """A set in full, with its parent and inputs likewise."""
    catalogue, entry = candidate.catalogue, candidate.parameter_set
    form = candidate.correlation.form
    datasets = catalogue.view.datasets(entry.datasets)
    return set_summary(candidate) | {
        "type": "parameter_set",
        "key": entry.key,
        "origin": entry.origin,
        "locator": entry.locator,
        "reason": entry.reason,
        "recipe": entry.recipe,
        "stale": staleness(candidate),
        "source": source_data(candidate.source),
        "form": form_data(form),
        "unit": entry.unit,
        "parameters": {
            name: asdict(entry.parameters[name]) | {"unit": declared.unit_for(entry.unit)}
            for name, declared in form.parameters.items()
        },
        "covariance": entry.covariance,
        "constants": entry.constants,
        "uncertainty_note": uncertainty_note(entry),
        "P_range": candidate.correlation.pressure_range,
        "conditions": [text for text, _ in candidate.correlation.conditions],
        "measured": [asdict(measured) for measured in entry.domain.measured],
        "caveats": list(entry.caveats),
        "note": entry.note,
        "checks": [
            asdict(result.check) | {"computed": result.computed, "status": result.status}
            for result in run_checks(candidate.correlation)
        ],
        "datasets": [dataset_data(catalogue, dataset) for dataset in datasets],
        "stored": change_data(catalogue, entry.change) if entry.change else None,
        "parent": set_trail(catalogue.candidate(entry.parent)) if entry.parent else None,
        "inputs": {name: set_trail(dependency) for name, dependency in candidate.inputs.items()},
        "members": [
            set_trail(catalogue.candidate(key)) | {"n": n}
            for key, n in entry.recipe.get("members", {}).items()
        ],
    }


def source_data(source: Source) -> Data:
    return {"type": "source"} | _without(asdict(source), "place")


def form_data(form: Form) -> Data:
    latex = Latex().equations(build_model(form).own_steps)
    return {"type": "form", "latex": latex} | _without(asdict(form), "place", "change", "start")


def dataset_data(catalogue: Catalogue, dataset: Dataset) -> Data:
    retracted = catalogue.view.standing.withdrawal(dataset.id, dataset.change)
    return _without(asdict(dataset), "place", "change", "points", "points_hash") | {
        "type": "dataset",
        "citation": catalogue.source(dataset.source).citation,
        "status": f"retracted (log entry {retracted})" if retracted else "usable",
    }


def change_data(catalogue: Catalogue, change: int) -> Data:
    return asdict(catalogue.view.changes([change])[0])


def log(catalogue: Catalogue) -> list[Data]:
    undone = catalogue.view.standing.undone
    return [
        asdict(entry) | {"undone_by": undone.get(entry.id)} for entry in catalogue.view.changes()
    ]


def _without(data: Data, *names: str) -> Data:
    return {name: value for name, value in data.items() if name not in names}
