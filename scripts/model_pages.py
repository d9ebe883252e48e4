"""Write the generated parts of docs/models/: equations, domains, and paper against propdb.

python scripts/model_pages.py FOLDER_OF_PUBLISHED_DATA
"""

import re
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path

import numpy as np
from environment import ROOT
from fit_bundled import CORRELATED, FORMS, MEASURED, aad_pct
from scratch import scratch_database

import propdb
from propdb.fitting.clusters import agreement

Rows = Iterator[Sequence[object]]
GENERATED = re.compile(r"(<!-- (\w+):? ?([^>]*?) -->\n).*?(<!-- end -->)", re.DOTALL)

# Malyshev and Makasheva's Table 8: where a range is split; then E and mean a of each segment.
TABLE_8 = {
    "LiCl": ((), [(29045, 3.298)]),
    "NaCl": ((1273,), [(49326, 5.193), (36464, 3.94)]),
    "KCl": ((), [(28546, 3.187)]),
    "AgCl": ((), [(12039, 1.549)]),
    "NaF": ((1500,), [(39909, 3.825), (32592, 3.131)]),
    "KI": ((), [(23280, 2.451)]),
}
BLAST_FURNACE_SLAG = {"CaO": 39.8, "MgO": 2.5, "Al2O3": 15.2, "SiO2": 40.7}


def markdown(rows: Iterable[Sequence[object]]) -> str:
    header, *body = ("| " + " | ".join(map(str, row)) + " |\n" for row in rows)
    return header + "|---" * (header.count("|") - 1) + "|\n" + "".join(body)


def equations(database: propdb.Database, key: str) -> str:
    lines = (line.replace(" = ", " &= ", 1) for line in database.show(key)["latex"])
    return "```math\n\\begin{aligned}\n" + " \\\\\n".join(lines) + "\n\\end{aligned}\n```\n"


def domains(database: propdb.Database, keys: str) -> Rows:
    yield "set", "K", "where"
    for entry in map(database.show, keys.split()):
        own = [text for text in entry["conditions"] if "melting" not in text]
        where = [f"`{text}`" for text in own if text.count("x_") < 2 or len(own) < 12]
        more = [f"and {len(own) - len(where)} more"] * (len(where) < len(own))
        yield f"`{entry['key']}`", "{:g} to {:g}".format(*entry["T_range"]), "; ".join(where + more)


def baths(database: propdb.Database) -> Rows:
    def viscosity(x: float, y: float, T: str, CaF2: float = 0) -> float:
        return database.get(
            "NaF-AlF3-Al2O3-CaF2",
            T=T,
            mol_ratio={"AlF3/NaF": x / (100 - x)},
            wt_pct={"Al2O3": y * (1 - CaF2 / 100), "CaF2": CaF2},
            source="hertzberg-1980",
            unit="mPa s",
        ).value

    yield "at 1000 °C", "paper", "propdb"
    yield "x = 30, y = 8, in mPa s", 2.345, f"{viscosity(30, 8, '1000C'):.4f}"
    for x, y, printed in ((25, 0, 6.6), (25, 8, 5.6), (30, 0, 10.4), (30, 8, 12.7)):
        rise = 100 * (viscosity(x, y, "1000C", 5) / viscosity(x, y, "1000C") - 1)
        yield f"x = {x}, y = {y}: % rise with 5 wt % CaF2 (Table III)", printed, f"{rise:.1f}"


def liquids(database: propdb.Database) -> Rows:
    yield "AAD / %", "n", "paper", "as printed", "propdb", "VFT"
    for prop, tag in FORMS.items():
        for n in sorted(MEASURED, key=lambda n: (n not in CORRELATED, n)):
            own = f"n222n/{n}-{tag}" + "-predicted" * (n not in CORRELATED)
            if (ours := aad_pct(database, n, prop, own)) is None:
                continue
            printed = database.show(f"n222n-paper/{n}-{tag}")
            vft = prop == "viscosity" and aad_pct(database, n, prop, f"n222n/{n}-vft")
            yield (
                prop.replace("_", " "),
                n if n in CORRELATED else f"{n}, predicted",
                f"{printed['uncertainty_pct']:.3g}",
                f"{aad_pct(database, n, prop, printed['id']):.3g}",
                f"{ours:.3g}",
                f"{vft:.2g}" if vft else "",
            )


def gases(database: propdb.Database) -> Rows:
    yield "at 1273 K, in µP", "chapter", "propdb"
    shares = {"Zn": 20, "CO": 30}
    for name, printed, rule in (
        *(("Zn", 727, None), ("N2", 500, None), ("CO", 480, None)),
        *(("Zn-N2-CO", 558, "square-root"), ("Zn-N2-CO", "", "wilke")),
    ):
        answer = database.get(
            name, T=1273, mol_pct=shares if rule else None, mixing=rule, unit="µP"
        )
        yield f"{name}, {rule}" if rule else name, printed, f"{answer.value:.1f}"


def clusters(database: propdb.Database) -> Rows:
    yield "", "K", "E, paper", "E", "mean a, paper", "mean a", "E/a, paper", "E/a"
    both = []
    for salt, (split, printed) in TABLE_8.items():
        found = database.clusters(salt, parameter_set=f"malyshev-2019/{salt}-cluster", split=split)
        for segment, (E, a) in zip(found["segments"], printed, strict=True):
            ours = segment["E"], segment["mean_association"]
            both.append((E, a, *ours))
            yield (
                *(salt, "{:g} to {:g}".format(*segment["T_range"]), E, f"{ours[0]:.0f}"),
                *(a, f"{ours[1]:.3f}", f"{E / a:.0f}", f"{segment['E_per_cluster']:.0f}"),
            )
    columns = np.array(both).T.reshape(2, 2, -1)
    slopes = {
        "eq. (34), ΣE/Σa": [E.sum() / a.sum() for E, a in columns],
        "least squares through zero": [E @ a / (a @ a) for E, a in columns],
    }
    for name, pair in slopes.items():
        yield name, *[""] * 5, *(f"{slope:.0f}" for slope in pair)
    fits = [agreement(E, a * E.sum() / a.sum()) or {} for E, a in columns]
    yield "R; t_R; D", *[""] * 5, *("{R:.4f}; {t_R:.1f}; {D:.2f}".format(**fit) for fit in fits)


def slags(database: propdb.Database) -> Rows:
    yield "", "chapter", "`slags/cmas`", "`slags/oxides`"
    keys = ("slags/cmas", "slags/oxides")
    answers = [
        database.get(
            "CaO-MgO-Al2O3-SiO2", T="1500C", wt_pct=BLAST_FURNACE_SLAG, parameter_set=key, unit="P"
        )
        for key in keys
    ]
    yield "Example 3.2.2, in P", 7.1, *(f"{answer.value:.1f}" for answer in answers)
    fits = [database.show(key)["recipe"]["statistics"] for key in keys]
    yield "points", "", *(fit["n"] for fit in fits)
    yield "RMSE in log10, as fitted", "", *(f"{fit['rmse_log10']:.3f}" for fit in fits)
    left_out = (f"{fit['cross_validation']['rmse_log10']:.3f}" for fit in fits)
    yield "RMSE in log10, whole studies left out", "", *left_out


def regenerated(database: propdb.Database, text: str) -> str:
    tables: dict[str, Callable[..., Rows]] = {
        table.__name__: table for table in (domains, baths, liquids, gases, clusters, slags)
    }

    def part(match: re.Match[str]) -> str:
        kind, arguments = match[2], [match[3]] * bool(match[3])
        if kind == "equations":
            return f"{match[1]}{equations(database, *arguments)}{match[4]}"
        return f"{match[1]}{markdown(tables[kind](database, *arguments))}{match[4]}"

    return GENERATED.sub(part, text)


if __name__ == "__main__":
    with scratch_database() as target, propdb.init(target) as opened:
        opened.import_files(Path(sys.argv[1], "n222n/points.csv"))
        for page in sorted(ROOT.glob("docs/models/*.md")):
            page.write_text(regenerated(opened, page.read_text()))
