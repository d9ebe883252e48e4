"""Storing datasets and their points, at the speed of the driver."""

import hashlib
import json
import zlib
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sqlalchemy import Connection, select

from propdb.errors import InputError, NotFoundError, PropdbError, one_of
from propdb.quantities.composition import Blend, MixedPivotsError
from propdb.quantities.properties import PHASES, PROPERTIES
from propdb.records import DATASET_KINDS, Dataset, Decision, Points, content_id
from propdb.store import tables
from propdb.store.transaction import Transaction
from propdb.store.writing_sources import source_key

# Stands for an unknown number in hashes; every real one is positive.
UNKNOWN = -1.0
_NUMBERS = ("T", "P", "value", "uncertainty", "coverage")
_CHUNK = 50_000


@dataclass(frozen=True)
class Columns:
    """Points as they are hashed: T, P, value, uncertainty, coverage and row; then the texts."""

    numbers: NDArray[np.float64]
    fractions: Sequence[str | None]
    printed: Sequence[str | None]

    def subset(self, keep: Sequence[int]) -> "Columns":
        texts = ([column[i] for i in keep] for column in (self.fractions, self.printed))
        return Columns(self.numbers[list(keep)], *texts)

    def content_hash(self) -> str:
        """Of the measurements alone: the same table saved another way has the same hash."""
        content = hashlib.sha256(self.numbers[:, :5].astype("<f8").tobytes())
        content.update("\n".join(filter(None, self.fractions)).encode())
        return content.hexdigest()

    def checksums(self, whole: "hashlib._Hash") -> list[int]:
        """One per point, which can name an altered row; `whole` takes in the same bytes."""
        packed, size = self.numbers.astype("<f8").tobytes(), 8 * self.numbers.shape[1]
        lines = [
            packed[i * size : (i + 1) * size] + f"{fractions or ''}\n{printed or ''}\0".encode()
            for i, (fractions, printed) in enumerate(zip(self.fractions, self.printed, strict=True))
        ]
        whole.update(b"".join(lines))
        return list(map(zlib.crc32, lines))

    def chunks(self) -> Iterator["Columns"]:
        for start in range(0, len(self.numbers), _CHUNK):
            part = slice(start, start + _CHUNK)
            yield Columns(self.numbers[part], self.fractions[part], self.printed[part])


def store_dataset(work: Transaction, dataset: Dataset) -> None:
    one_of("property", dataset.property, PROPERTIES)
    one_of("phase", dataset.phase, PHASES)
    one_of("kind of dataset", dataset.kind, DATASET_KINDS)
    if dataset.points is None or not len(dataset.points.T):
        raise InputError("a dataset needs at least one point.")
    if dataset.parent and not work.view.dataset_ids(id=dataset.parent):
        raise NotFoundError(f"no dataset has the id {dataset.parent!r}.")
    components, columns = _columns(dataset.points, work.blend(dataset.components))
    dataset = replace(dataset, components=components, source=source_key(work, dataset.source))
    offered = len(columns.numbers)
    if not (dataset.key or dataset.parent or work.seeding):
        columns = _without_stored(work, dataset, columns)
    dataset = replace(dataset, size=len(columns.numbers), points_hash=columns.content_hash())
    dataset = replace(dataset, id=content_id(dataset))
    if dataset.key and work.dataset_ids.setdefault(dataset.key, dataset.id) != dataset.id:
        raise InputError(f"two different datasets have the key {dataset.key!r}.")
    new = dataset.size > 0 and not _is_stored(work, dataset)
    work.count("datasets", new=new)
    if new:
        _settle_with_namesakes(work, dataset)
        _add(work, dataset, columns)
        work.result.added.points[dataset.property] += dataset.size
    if skipped := offered - dataset.size * new:
        work.result.skipped.points[dataset.property] += skipped


def _columns(points: Points, blend: Blend) -> tuple[tuple[str, ...], Columns]:
    size = len(points.T)
    numbers = np.full((size, 6), UNKNOWN)
    for index, name in enumerate((*_NUMBERS, "row")):
        if (given := getattr(points, name)) is None:
            continue
        column = np.array(given, dtype=float)
        unknown = np.isnan(column) & (name not in ("T", "value"))
        if (bad := np.flatnonzero(~(unknown | ((column > 0) & (column < 1e300))))).size:
            raise InputError(
                f"{_point(points, bad[0])}: {name} must be above zero, not {column[bad[0]]:g}."
            )
        numbers[:, index] = np.where(unknown, UNKNOWN, column)
    components, fractions = _fractions(points, blend)
    return components, Columns(numbers, fractions, points.printed or [None] * size)


def _point(points: Points, index: int) -> str:
    return f"point {index + 1}" if points.row is None else f"row {points.row[index]}"


def _fractions(points: Points, blend: Blend) -> tuple[tuple[str, ...], Sequence[str | None]]:
    """The components that occur, sorted, and each point's mole fractions as JSON."""
    entries = [(basis, name) for basis, given in points.composition.items() for name in given]
    constraints = blend.constraints(entries)
    if entries:
        values = np.array([points.composition[basis][name] for basis, name in entries], float)
        distinct, first, which = np.unique(values, return_index=True, return_inverse=True, axis=1)
        try:
            solved = np.array(np.broadcast_arrays(*blend.solve(constraints, list(distinct)))).T
        except (PropdbError, MixedPivotsError):
            solved = np.empty((len(first), len(blend.components)))
            for column in np.argsort(first):
                try:
                    solved[column] = blend.solve(constraints, distinct[:, column].tolist())
                except InputError as error:
                    raise InputError(f"{_point(points, first[column])}: {error}") from None
    else:
        solved, which = np.array([blend.solve([], [])]), np.zeros(len(points.T), dtype=int)
    present = sorted((key, i) for i, key in enumerate(blend.components) if solved[:, i].any())
    components = tuple(key for key, _ in present)
    if len(components) == 1:
        return components, [None] * len(points.T)
    texts = [json.dumps(row) for row in solved[:, [i for _, i in present]].round(12).tolist()]
    return components, [texts[i] for i in which.ravel().tolist()]


def _without_stored(work: Transaction, dataset: Dataset, columns: Columns) -> Columns:
    """Leave out the points that an earlier import has stored from the same source."""
    table, standing = tables.points, work.view.standing
    if dataset.source not in work.datasets_by_source:
        found = work.view.datasets(work.view.dataset_ids(source=dataset.source))
        work.datasets_by_source[dataset.source] = found
    stored: Counter[tuple[Any, ...]] = Counter()
    for other in work.datasets_by_source[dataset.source]:
        if (
            tuple(sorted(map(standing.canonical, other.components))) == dataset.components
            and (other.property, other.phase) == (dataset.property, dataset.phase)
            and not standing.withdrawal(other.id, other.change)
        ):
            if other.points_hash == columns.content_hash():
                return columns.subset([])
            cells = select(table.c.temperature, table.c.pressure, table.c.value, table.c.fractions)
            rows = work.entry.connection.execute(cells.where(table.c.dataset == other.id))
            stored.update((T, P or UNKNOWN, value, x) for T, P, value, x in rows)
    if not stored:
        return columns
    keep = []
    for index, key in enumerate(
        zip(*columns.numbers.T[:3].tolist(), columns.fractions, strict=True)
    ):
        if stored.get(key):
            stored[key] -= 1
        else:
            keep.append(index)
    return columns.subset(keep)


def _is_stored(work: Transaction, dataset: Dataset) -> bool:
    rows = work.view.grouped(tables.datasets, "id", [dataset.id])[dataset.id]
    if rows and (withdrawal := work.view.standing.withdrawal(dataset.id, rows[0]["change"])):
        work.result.warnings.append(
            f"{dataset.id} is stored already, and stays retracted (log entry {withdrawal})."
        )
    return bool(rows)


def _settle_with_namesakes(work: Transaction, dataset: Dataset) -> None:
    standing = work.view.standing
    for other in work.view.datasets(work.view.dataset_ids(key=dataset.key)) if dataset.key else ():
        if standing.withdrawal(other.id, other.change):
            continue
        if not work.seeding:
            raise InputError(
                f"the key {dataset.key!r} is stored with other content, as {other.id}, and "
                "nothing is overwritten. Retract that dataset first, or choose another key."
            )
        if other.change in standing.seedings:
            work.decide(Decision(action="retract", dataset=other.id, details={"by": dataset.id}))


def _add(work: Transaction, dataset: Dataset, columns: Columns) -> None:
    work.entry.add(tables.datasets, dataset)
    for position, key in enumerate(dataset.components):
        work.entry.add(
            tables.dataset_components, dataset=dataset.id, substance=key, position=position
        )
    whole = hashlib.sha256()
    for index, chunk in enumerate(columns.chunks()):
        size, first = len(chunk.numbers), index * _CHUNK + 1
        numbers = [_with_nulls(column) for column in chunk.numbers.T[:5]]
        rows = zip(
            [dataset.id] * size,
            range(first, first + size),
            *numbers,
            _with_nulls(chunk.numbers[:, 5].astype(int)),
            chunk.fractions,
            chunk.printed,
            chunk.checksums(whole),
            strict=True,
        )
        insert_points(work.entry.connection, rows)
    work.entry.added.setdefault("points", {})[dataset.id] = whole.hexdigest()[:32]
    work.result.datasets.append(dataset.id)


def _with_nulls(column: NDArray[Any]) -> list[Any]:
    unknown = column == UNKNOWN
    values: list[Any] = (np.where(unknown, None, column) if unknown.any() else column).tolist()  # type: ignore[call-overload]
    return values


def insert_points(connection: Connection, rows: Iterator[tuple[Any, ...]]) -> None:
    """Rows in the order of the table's columns."""
    names = ", ".join(column.name for column in tables.points.columns)
    cursor: Any = connection.connection.cursor()
    if connection.dialect.name == "sqlite":
        marks = ", ".join("?" * len(tables.points.columns))
        cursor.executemany(f"INSERT INTO points ({names}) VALUES ({marks})", rows)
        return
    with cursor.copy(f"COPY points ({names}) FROM STDIN") as copy:
        for row in rows:
            copy.write_row(row)
