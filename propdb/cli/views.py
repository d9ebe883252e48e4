"""Answers and their trails as lines for the terminal, from the data that --json prints."""

from typing import Any

from propdb.cli.output import labelled
from propdb.quantities.numbers import significant
from propdb.quantities.properties import customary_unit, in_words
from propdb.quantities.units import ATMOSPHERE, Unit
from propdb.query import wording
from propdb.text import columns, listed

Data = dict[str, Any]


def display_unit(found: Data, keep_unit: bool) -> Unit:
    """What to divide an answer's value by: it is in SI unless a unit was asked for."""
    if keep_unit:
        return Unit(found["unit"], 1.0)
    return customary_unit(found["property"], found["phase"])


def digits(value: float, uncertainty: float | None) -> int:
    return 5 if uncertainty and uncertainty < 3e-4 * value else 4


def answer(found: Data, *, keep_unit: bool) -> list[str]:
    unit = display_unit(found, keep_unit)
    value, uncertainty = found["value"], found["uncertainty"]
    shown = f"{significant(unit.from_si(value), digits(value, uncertainty))} {unit.label}"
    at = wording.kelvin_and_celsius(found["T"])
    at += f" and {wording.pressure(found['P'])}" if found["P"] != ATMOSPHERE else ""
    flag = "" if found["in_range"] else " (EXTRAPOLATED)"
    what = f"{found['substance']} ({found['phase']}), {in_words(found['property'])}"
    lines = [f"{what} at {at}: {shown}{flag}"]
    if len(found["mole_fractions"]) > 1:
        shares = [wording.per_cents(found["mole_fractions"])]
        if found["weight_fractions"]:
            shares.append(wording.per_cents(found["weight_fractions"], "wt"))
        lines += labelled("composition", "; ".join(shares))
    details = (f"{label} = {value:.3g}" for label, value in found["details"].items())
    lines += labelled("with", "; ".join(details))
    spread = found["uncertainty_note"]
    if uncertainty:
        spread = f"{significant(unit.from_si(uncertainty), 2)} {unit.label} ({spread})"
    lines += labelled("uncertainty", spread)
    lines += labelled("range", wording.kelvin_range(found["T_range"]))
    for part in found["derived_from"]:
        amount = wording.amount(part["value"], display_unit(part, keep_unit=False))
        lines += labelled(part["property"], f"{amount}, set {part['parameter_set']}")
        lines += labelled("  source", part["citation"])
    if not found["derived_from"]:
        lines += labelled("source", found["citation"])
        lines += labelled("set", f"{found['parameter_set']}, graded {in_words(found['grade'])}")
    for other in found["inputs"]:
        what = f"{in_words(other['property'])} of {other['substance']}"
        lines += labelled("rests on", f"{what}, {other['parameter_set']}: {other['citation']}")
    return lines + [line for text in found["warnings"] for line in labelled("warning", text)]


def explanation(data: Data, *, keep_unit: bool) -> list[str]:
    lines = answer(data["answer"], keep_unit=keep_unit)
    for choice in data["choices"]:
        unit = customary_unit(choice["property"], data["answer"]["phase"])
        rows = (
            [
                entry["id"],
                entry["value"] and significant(unit.from_si(entry["value"])),
                f"{entry['deviation_pct']:+.1f} %" if entry["deviation_pct"] else None,
                in_words(entry["grade"]),
                stated_uncertainty(entry),
                entry["title"],
                entry["status"],
            ]
            for entry in choice["candidates"]
        )
        header = ["set", unit.label, "deviation", "grade", "uncertainty", "source", "standing"]
        lines += ["", f"For the {in_words(choice['property'])}, {choice['chosen']} was chosen:"]
        lines += [*labelled("because", f"{choice['reason']}."), ""]
        lines += [*columns(header, rows, 2), "", *parameter_set(choice["trail"])]
    return lines


def stated_uncertainty(entry: Data) -> str | None:
    coverage = f" (k = {entry['coverage']:g})" if entry["coverage"] not in (None, 1) else ""
    return f"{entry['uncertainty_pct']:.3g} %{coverage}" if entry["uncertainty_pct"] else None


def system(entry: Data) -> str:
    fractions = entry.get("mole_fractions") or {}
    return wording.per_cents(fractions) if len(fractions) > 1 else "-".join(entry["components"])


def parameter_set(entry: Data, *, every_check: bool = False) -> list[str]:
    form = entry["form"]
    lines = [f"{entry['id']}: {in_words(entry['property'])} of {entry['phase']} {system(entry)}"]
    lines += labelled("key", entry["key"])
    lines += labelled("standing", f"{entry['status']}; graded {in_words(entry['grade'])}")
    lines += labelled("stale", entry["stale"])
    lines += labelled("origin", "; ".join(filter(None, (entry["origin"], entry["locator"]))))
    lines += labelled("reason", entry["reason"])
    lines += labelled("source", f"{entry['source']['key']}: {entry['source']['citation']}")
    lines += source_notes(entry["source"])
    lines += labelled("form", f"{form['key']}, giving {entry['unit']} from {variables(form)}")
    lines += [f"      {line}" for line in form["formula"].splitlines()]
    parameters = (
        [name, p["printed"] or repr(p["value"]), p["stderr"] and f"{p['stderr']:.2g}", p["unit"]]
        for name, p in entry["parameters"].items()
    )
    lines += columns(["parameter", "value", "s.d.", "unit"], parameters, 2)
    lines += labelled("constants", ", ".join(f"{k} = {v:g}" for k, v in entry["constants"].items()))
    low, high = entry["P_range"]
    pressures = f"{wording.pressure(low) if low else 'up'} to {wording.pressure(high)}"
    domain = [wording.kelvin_range(entry["T_range"]), pressures, *entry["conditions"]]
    lines += labelled("domain", "; ".join(domain))
    if len(measured := entry["measured"]) == 1:
        lines += labelled("measured", wording.kelvin_range(measured[0]["T"]))
    elif measured:
        lines += labelled("measured", f"at {len(measured)} compositions; --json has the intervals")
    lines += labelled("uncertainty", entry["uncertainty_note"])
    lines += [line for text in entry["caveats"] for line in labelled("caveat", text)]
    lines += labelled("note", entry["note"])
    lines += _checks(entry["checks"], every_check)
    lines += _recipe(entry["recipe"], entry["parameters"])
    for dataset in entry["datasets"]:
        size = f"{dataset['size']} {dataset['kind']} points"
        lines += labelled("rests on", f"{dataset['id']}, {size}: {dataset['citation']}")
    lines += stored(entry["stored"]) if entry["stored"] else []
    related = {f"Input {name}": trail for name, trail in entry["inputs"].items()}
    related |= {f"Member n = {member['n']:g}": member for member in entry["members"]}
    for role, trail in ({"Parent": entry["parent"]} | related).items():
        if trail:
            first, *rest = parameter_set(trail)
            lines += ["", *(f"  {line}" if line else "" for line in (f"{role}: {first}", *rest))]
    return lines


def variables(form: Data) -> str:
    named = [f"{name} in {unit}" for name, unit in form["variables"].items()]
    return ", ".join([*named, *(["the composition"] if form["components"] else [])])


def source_notes(source: Data) -> list[str]:
    lines = labelled("doi", source["doi"])
    lines += labelled("citation", "incomplete" if source["incomplete"] else None)
    return lines + labelled("second-hand", source["second_hand"])


def stored(change: Data) -> list[str]:
    entry = f"log entry {change['id']}, {change['action']}: {change['summary']}"
    return labelled("stored", f"{change['time']} by {change['author']} ({entry})")


def _checks(checks: list[Data], every_check: bool) -> list[str]:
    statuses = [check["status"] for check in checks]
    words = {"passes": "pass", "fails": "FAIL", "misprint": "misprinted in the source"}
    counts = [f"{statuses.count(s)} {word}" for s, word in words.items() if s in statuses]
    rows = (
        [
            f"{check['T']:g}",
            "; ".join(
                f"{n} = {v:.4g}" for g in check["composition"].values() for n, v in g.items()
            ),
            check["step"],
            check["expected"],
            "no value" if check["computed"] is None else f"{check['computed']:.7g}",
            check["locator"] or check["kind"],
            f"misprint: {check['misprint']}" if check["status"] == "misprint" else check["status"],
        ]
        for check in checks
        if every_check or check["status"] != "passes"
    )
    header = ["T (K)", "composition", "step", "expected", "computed", "from", "result"]
    return labelled("checks", ", ".join(counts) or "none") + columns(header, rows, 6)


def _recipe(recipe: Data, parameters: Data) -> list[str]:
    lines = labelled("rule", recipe.get("rule"))
    lines += labelled("fitted to", recipe.get("points_from"))
    if "responses" not in recipe:
        return lines
    figures = "{n} points; s.d. {sd_pct:.3g} %, AAD {aad_pct:.3g} %".format(**recipe["statistics"])
    lines += labelled("fit", f"{figures}; criterion {recipe['criterion']}")
    free = {name.rpartition(".")[2] for name in recipe["free"]}
    lines += labelled("fixed", ", ".join(name for name in parameters if name not in free))
    for response in recipe["responses"]:
        runs = [f"{dataset}:{numbers}" for dataset, numbers in response.get("points", {}).items()]
        known = listed(runs, 8) or f"not shipped; their SHA-256 is {response['points_hash']}"
        lines += labelled("points", known)
    return lines + labelled("software", ", ".join(map(" ".join, recipe["versions"].items())))
