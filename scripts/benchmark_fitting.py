"""Hertzberg's 16 parameters beside lmfit; and VFT on every viscosity series of ILThermo.

python scripts/benchmark_fitting.py [FOLDER_OF_ILTHERMO_POINTS]
"""

import re
import statistics
import sys
import time
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import Any

import lmfit
import numpy as np
from scratch import scratch_database
from synthetic_baths import TABLE_I, equation_11, synthetic_baths

import propdb


def beside_lmfit(database: propdb.Database) -> None:
    """The same points, start, residuals and minimum."""
    frame = synthetic_baths()
    database.import_frame(frame, cite="Synthetic baths", kind="synthetic")
    ratio, y, T, viscosity = frame.iloc[:, 1:].to_numpy().T
    start = {name: 1.2 * value for name, (value, _) in TABLE_I.items()} | {"d_y0": 40.0}

    def residuals(parameters: lmfit.Parameters) -> object:
        return np.log(equation_11(T, x, y, parameters.valuesdict()) / viscosity)

    form = database.show("hertzberg-11")
    formula = "\n".join(form["formula"].splitlines()[2:])
    held = {name: p["default"] for name, p in form["parameters"].items() if p["fixed"]}
    x = 100 * ratio / (1 + ratio)
    fits: dict[str, Callable[[], Any]] = {
        "lmfit": lambda: lmfit.minimize(residuals, lmfit.create_params(**start)).chisqr,
        "propdb.fit": lambda: propdb.fit(
            formula, {"T": T, "x": x, "y": y}, viscosity, start=start, fix=held, criterion="log"
        ).statistics["sum_of_squares"],
        "Database.fit": lambda: database.fit(
            "NaF-AlF3-Al2O3", form="hertzberg-11", start=start
        ).statistics["sum_of_squares"],
    }
    times: dict[str, list[float]] = {name: [] for name in fits}
    for _ in range(41):
        minima = []
        for name, fit in fits.items():
            began = time.perf_counter()
            minima.append(fit())
            times[name].append(time.perf_counter() - began)
        assert max(minima) / min(minima) - 1 < 1e-5
    medians = {name: 1e3 * statistics.median(taken) for name, taken in times.items()}
    for name, median in medians.items():
        print(f"{name}: {median:.1f} ms, {medians['lmfit'] / median:.2f} times as fast as lmfit")


def every_series(database: propdb.Database, folder: Path) -> None:
    units = {"viscosity": "Pa s", "density": "kg/m3", "kinematic_viscosity": "m2/s"}
    report = database.import_files(
        folder / "points.csv.gz",
        columns={"compound_id": "substance"},
        substances=folder / "compounds.csv",
        units=units | {"conductivity": "S/m"},
    )
    series = []
    for found in map(database.show, report["ids"]):
        low = {point["T"] for point in found["points"] if (point["P"] or 0) <= 1e6}
        if found["property"] == "viscosity" and len(low) >= 5:
            series.append((found["components"][0], found["id"]))
    deviations, refusals, began = [], Counter[str](), time.perf_counter()
    for substance, dataset in series:
        try:
            fit = database.fit(substance, form="vft", dataset=dataset)
            deviations.append(fit.statistics["aad_pct"])
        except propdb.FitError as error:
            refusals[re.sub(r"[0-9.]+ K", "some temperature", str(error))] += 1
    print(
        f"VFT: {len(deviations)} of {len(series)} series in {time.perf_counter() - began:.1f} s, "
        f"median AAD {statistics.median(deviations):.2f} %",
        *(f"{count} refused: {reason}" for reason, count in refusals.items()),
        sep="\n",
    )


if __name__ == "__main__":
    with scratch_database() as target, propdb.init(target, empty=True) as opened:
        beside_lmfit(opened)
        if sys.argv[1:]:
            every_series(opened, Path(sys.argv[1]))
