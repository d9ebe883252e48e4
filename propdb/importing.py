"""Files in, one entry of the log out."""

import hashlib
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from propdb.errors import InputError
from propdb.formats import toml_records
from propdb.formats.text import read_bytes
from propdb.query.catalogue import Catalogue
from propdb.records import Bundle
from propdb.store.engine import Connections
from propdb.store.reading import Snapshot
from propdb.store.transaction import Stored, Tally
from propdb.store.writing import store

_KINDS = ("parameter_sets", "datasets", "forms", "substances", "sources")


def import_files(
    connections: Connections, paths: Sequence[Path], *, dry_run: bool
) -> dict[str, Any]:
    bundles, hashes = [], {}
    for path in paths:
        if path.suffix.casefold() != ".toml":
            raise InputError(f"{path}: only .toml files can be imported.")
        data = read_bytes(path, toml_records.MAX_BYTES)
        hashes[path.name] = hashlib.sha256(data).hexdigest()
        bundles.append(toml_records.read_toml(data, str(path)))
    with connections.writing(keep=not dry_run) as connection:
        stored = store(
            connection,
            Bundle.joined(bundles),
            action="import",
            summary=", ".join(hashes),
            details={"files": hashes},
        )
        warnings = [*stored.warnings, *_defects(Catalogue(Snapshot.within(connection)), stored)]
    return {
        "added": _counts(stored.added),
        "skipped": _counts(stored.skipped),
        "ids": [*stored.parameter_sets, *stored.datasets],
        "warnings": warnings,
        "dry_run": dry_run,
        "log_entry": None if dry_run else stored.change,
    }


def _defects(catalogue: Catalogue, stored: Stored) -> list[str]:
    candidates = catalogue.with_standing(catalogue.view.parameter_sets(stored.parameter_sets))
    return [
        f"{c.parameter_set.key or c.id} will not be chosen, as it is {c.defect}."
        for c in candidates
        if c.defect and not c.superseded_by
    ]


def _counts(tally: Tally) -> dict[str, Any]:
    return {"points": dict(tally.points)} | {kind: tally.records[kind] for kind in _KINDS}
