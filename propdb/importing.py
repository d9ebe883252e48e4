"""Files in, one entry of the log out."""

import hashlib
import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from propdb.audit.arrivals import arrival_warnings
from propdb.errors import InputError
from propdb.formats.files import Reader
from propdb.formats.options import ImportOptions
from propdb.formats.reading import Reading
from propdb.formats.tables.sheet import frame_sheet
from propdb.formats.text import read_bytes
from propdb.query.catalogue import Catalogue
from propdb.records import Bundle
from propdb.store.engine import Connections
from propdb.store.names import Names
from propdb.store.reading import Snapshot
from propdb.store.transaction import Tally
from propdb.store.writing import store
from propdb.text import listed

if TYPE_CHECKING:
    import pandas as pd

Report = dict[str, Any]

_KINDS = ("parameter_sets", "datasets", "forms", "substances", "sources")
_OF_A_KIND, _KINDS_OF_FAULT = 20, 50


def import_files(connections: Connections, paths: Sequence[Path], options: ImportOptions) -> Report:
    if not paths:
        raise InputError("name at least one file.")
    reader = _reader(connections, options)
    readings, hashes = [], {}
    for path in paths:
        data = read_bytes(path)
        name = "standard input" if str(path) == "-" else str(path)
        hashes[Path(name).name] = hashlib.sha256(data).hexdigest()
        readings.append(reader.file(data, name))
    return _store(connections, [reader.shared(), *readings], hashes, options)


def import_frame(connections: Connections, frame: "pd.DataFrame", options: ImportOptions) -> Report:
    reader = _reader(connections, options)
    reading = reader.table(frame_sheet(frame))
    return _store(connections, [reader.shared(), reading], {}, options)


def _reader(connections: Connections, options: ImportOptions) -> Reader:
    return Reader(Names(Snapshot(connections.reading, connections.head())), options)


def _store(
    connections: Connections,
    readings: list[Reading],
    hashes: dict[str, str],
    options: ImportOptions,
) -> Report:
    bad_rows = [text for reading in readings for text in reading.bad_rows]
    if bad_rows and not options.skip_bad:
        raise InputError(
            "\n  ".join([f"{len(bad_rows)} fault(s), so nothing was stored:", *abridged(bad_rows)])
            + "\n--skip-bad stores the other rows."
        )
    with connections.writing(keep=not options.dry_run) as connection:
        earlier = Catalogue(Snapshot.within(connection, connections.head()))
        stored = store(
            connection,
            Bundle.joined([reading.bundle for reading in readings]),
            action="import",
            summary=listed(hashes, 3) or "a DataFrame",
            details={"files": hashes},
        )
        arrivals = arrival_warnings(earlier, Catalogue(Snapshot.within(connection)), stored)
    return {
        "added": _counts(stored.added),
        "skipped": _counts(stored.skipped),
        "left_out": dict(sum((reading.left_out for reading in readings), Counter[str]())),
        "bad_rows": bad_rows,
        "columns": [column for reading in readings for column in reading.columns],
        "new_substances": stored.substances,
        "ids": [*stored.parameter_sets, *(dataset.id for dataset, _ in stored.points)],
        "warnings": [
            *(w for reading in readings for w in reading.warnings),
            *stored.warnings,
            *arrivals,
        ],
        "dry_run": options.dry_run,
        "log_entry": None if options.dry_run else stored.change,
    }


def abridged(messages: Sequence[str]) -> list[str]:
    """The first of each kind of message, so that a fault of every row cannot bury the others."""
    kinds: dict[str, list[str]] = defaultdict(list)
    for text in messages:
        kinds[re.sub(r"'[^']*'|[-0-9.]+", "", text.rpartition(": ")[2])[-40:]].append(text)
    shown = {
        text for texts in list(kinds.values())[:_KINDS_OF_FAULT] for text in texts[:_OF_A_KIND]
    }
    more = (
        [f"and {len(messages) - len(shown):,} more like these"]
        if len(shown) < len(set(messages))
        else []
    )
    return [*dict.fromkeys(text for text in messages if text in shown), *more]


def _counts(tally: Tally) -> dict[str, Any]:
    return {"points": dict(tally.points)} | {kind: tally.records[kind] for kind in _KINDS}
