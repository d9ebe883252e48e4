"""Fitted and derived sets as TOML, with keys in place of ids."""

import json
from collections.abc import Mapping
from typing import Any

import propdb


def toml(value: Any) -> str:
    if isinstance(value, Mapping):
        return "{ " + ", ".join(f"{key} = {toml(entry)}" for key, entry in value.items()) + " }"
    if isinstance(value, list | tuple):
        long = len(value) > 6
        return (
            "[" + "".join(f"\n    {toml(v)}," for v in value) + "\n]"
            if long
            else (f"[{', '.join(map(toml, value))}]")
        )
    return json.dumps(value, ensure_ascii=False)


def table(name: str, /, **fields: Any) -> str:
    lines = (f"{key} = {toml(value)}\n" for key, value in fields.items() if value)
    return f"\n[[{name}]]\n{''.join(lines)}"


class SetWriter:
    def __init__(self, database: propdb.Database) -> None:
        self._database = database
        self._keys: dict[str, str] = {}
        self.text = ""

    def conditions(self, set_id: str | None) -> list[str]:
        """Those that are its own, and do not follow from a component's melting point."""
        return [c for c in self._database.show(str(set_id))["conditions"] if "melting" not in c]

    def add(self, set_id: str | None, key: str, **changes: Any) -> None:
        """Points that are not bundled are left out; the recipe keeps their hash."""
        entry = self._database.show(str(set_id))
        self._keys[entry["id"]] = key
        bundled = {d["id"]: d["key"] for d in entry["datasets"] if d["key"]}
        responses = entry["recipe"].get("responses", ())
        recipe = json.dumps(entry["recipe"])
        for known, name in (
            self._keys | bundled | {entry["form"]["id"]: entry["form"]["key"]}
        ).items():
            recipe = recipe.replace(known, name)
        if responses and not bundled:
            recipe = recipe.replace(f' "points": {json.dumps(responses[0]["points"])},', "")
        fields = {
            "key": key,
            "label": entry["title"].partition(" (")[2].removesuffix(")"),
            "substance": entry["components"],
            **{name: entry[name] for name in ("property", "phase", "locator", "unit", "grade")},
            "source": entry["source"]["key"],
            "form": entry["form"]["key"],
            "depends_on": {name: self._keys[s["id"]] for name, s in entry["inputs"].items()},
            "datasets": list(bundled.values()),
            "T": entry["T_range"],
            "P": entry["P_range"] if entry["P_range"][0] else None,
            "where": self.conditions(set_id),
            **{name: entry[name] for name in ("uncertainty_pct", "coverage", "caveats")},
            **{
                f"parameters.{name}": {k: p[k] for k in ("value", "stderr") if p[k] is not None}
                for name, p in entry["parameters"].items()
            },
            **{f"covariance.{name}": row for name, row in entry["covariance"].items()},
        }
        self.text += table("parameter_set", **fields | changes) + f"recipe = '''{recipe}'''\n"
