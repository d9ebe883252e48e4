"""The public front of a database."""

import os
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from propdb import lifecycle
from propdb.errors import PropdbWarning
from propdb.formats.seeds import EVERYTHING, FORMS_ONLY
from propdb.query import asking, browsing, trail
from propdb.query.answer import Answer
from propdb.query.catalogue import Catalogue
from propdb.query.function import PropertyFunction
from propdb.query.points import find_points, points_frame
from propdb.query.request import given_bases, make_request
from propdb.store.engine import Connections, locate
from propdb.store.reading import Snapshot

if TYPE_CHECKING:
    import pandas as pd

Target = str | os.PathLike[str] | None
Shares = Mapping[str, float] | None


def connect(target: Target = None) -> "Database":
    """Open the database at a path or URL, else $PROPDB_URL, else the default file.

    Only the default file is created, seeded and upgraded by itself.
    """
    return Database(target)


def init(target: Target = None, *, empty: bool = False) -> "Database":
    """Create a database with the bundled data, or with only the forms if `empty`, and open it.

    One that exists already is opened as it is.
    """
    connections = Connections(locate(target))
    try:
        if lifecycle.state_of(connections).revision is None:
            lifecycle.upgrade(connections, FORMS_ONLY if empty else EVERYTHING)
    finally:
        connections.close()
    return Database(target)


class Database:
    """An open database; see `connect`. It sees what other processes store, and suits threads.

    A temperature or pressure is a number in SI, a text such as "1000 °C", or a pint quantity.
    A composition is given by `mol_pct`, `wt_pct`, `mol_ratio` and `wt_ratio`, in any mix.
    """

    def __init__(self, target: Target = None) -> None:
        self._connections = Connections(locate(target))
        self._cached: Catalogue | None = None
        try:
            self._state = lifecycle.open_existing(self._connections)
        except BaseException:
            self.close()
            raise

    def __repr__(self) -> str:
        return f"<propdb.Database {self._connections.location}>"

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        """Give back the connections. Callables made by `function` keep working."""
        self._connections.close()

    def get(
        self,
        substance: str,
        property: str = "viscosity",
        *,
        T: Any,
        P: Any = None,
        mol_pct: Shares = None,
        wt_pct: Shares = None,
        mol_ratio: Shares = None,
        wt_ratio: Shares = None,
        phase: str | None = None,
        unit: str | None = None,
        parameter_set: str | None = None,
        source: str | None = None,
        extrapolate: bool = False,
    ) -> Answer:
        """One value, from the set that the rule of choice picks; in SI unless `unit` is given."""
        catalogue = self._catalogue()
        request = make_request(
            catalogue,
            substance,
            property,
            given_bases(mol_pct=mol_pct, wt_pct=wt_pct, mol_ratio=mol_ratio, wt_ratio=wt_ratio),
            phase=phase,
            parameter_set=parameter_set,
            source=source,
            extrapolate=extrapolate,
        )
        return asking.get(catalogue, request, T, P, unit)

    def function(
        self,
        substance: str,
        property: str = "viscosity",
        *,
        T: Any = None,
        P: Any = None,
        mol_pct: Shares = None,
        wt_pct: Shares = None,
        mol_ratio: Shares = None,
        wt_ratio: Shares = None,
        phase: str | None = None,
        parameter_set: str | None = None,
        source: str | None = None,
        extrapolate: bool = False,
    ) -> PropertyFunction:
        """The best single set that holds over `T` (lowest, highest), as a fast callable.

        A mixture's composition is given here or in each call. Caveats of the set itself are
        issued as `PropdbWarning`; the callable's `warnings` has those and the rest.
        """
        catalogue = self._catalogue()
        request = make_request(
            catalogue,
            substance,
            property,
            given_bases(mol_pct=mol_pct, wt_pct=wt_pct, mol_ratio=mol_ratio, wt_ratio=wt_ratio),
            may_vary=True,
            phase=phase,
            parameter_set=parameter_set,
            source=source,
            extrapolate=extrapolate,
        )
        function, caveats = asking.function(catalogue, request, T, P)
        for caveat in caveats:
            warnings.warn(caveat, PropdbWarning, stacklevel=2)
        return function

    def points(
        self,
        substance: str,
        property: str = "viscosity",
        *,
        mol_pct: Shares = None,
        wt_pct: Shares = None,
        mol_ratio: Shares = None,
        wt_ratio: Shares = None,
        phase: str | None = None,
        source: str | None = None,
    ) -> "pd.DataFrame":
        """The stored points in SI; for a mixture with no composition, those of the whole system."""
        catalogue = self._catalogue()
        request = make_request(
            catalogue,
            substance,
            property,
            given_bases(mol_pct=mol_pct, wt_pct=wt_pct, mol_ratio=mol_ratio, wt_ratio=wt_ratio),
            may_vary=True,
            phase=phase,
            source=source,
        )
        return points_frame(find_points(catalogue, request))

    def why(self, substance: str, property: str = "viscosity", **condition: Any) -> dict[str, Any]:
        """Takes what `get` takes. Returns the answer, the choice and the trail, as `why --json`."""
        return trail.why(self._catalogue(), substance, property, **condition)

    def search(self, text: str = "") -> list[dict[str, Any]]:
        """The substances, sources and forms whose names hold every word, as `search --json`."""
        return browsing.search(self._catalogue(), text)

    def show(self, name: str) -> dict[str, Any]:
        """A substance, mixture, parameter set, dataset, source or form, as `show --json`."""
        return browsing.show(self._catalogue(), name)

    def import_files(self, *paths: str | os.PathLike[str], dry_run: bool = False) -> dict[str, Any]:
        """Store all that the files hold, or nothing. Returns the report of `import --json`."""
        from propdb.importing import import_files

        return import_files(self._connections, list(map(Path, paths)), dry_run=dry_run)

    def _catalogue(self) -> Catalogue:
        """What was looked up stays valid until the log grows."""
        head, cached = self._connections.head(), self._cached
        if cached is None or cached.view.head != head:
            self._cached = cached = Catalogue(Snapshot(self._connections.reading, head))
        return cached
