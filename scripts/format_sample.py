"""A small synthetic database and its dump, with every kind of row, for later releases to open.

python scripts/format_sample.py tests/released/REVISION
"""

import os
import sys
import tempfile
from contextlib import chdir
from pathlib import Path

import propdb

RECORDS = """
[source]
key = "lab"
citation = "Synthetic data for tests (2026)."

[[substance]]
name = "test oil"
molar_mass = 200

[[substance]]
name = "the same oil"

[[form]]
key = "root"
formula = '''
rho = solve(rho**2 - A*eta, 0, 1e4)
'''
parameters = ["A"]
inputs.eta = { property = "viscosity", unit = "mPa s" }

[[parameter_set]]
key = "line"
locator = "line"
substance = "test oil"
property = "viscosity"
unit = "mPa s"
form = "polynomial"
T = [300, 400]
parameters = { a0 = 9.0, a1 = -0.02 }
check = [{ T = 350, value = 2.0 }]

[[parameter_set]]
key = "root"
locator = "root"
substance = "test oil"
property = "density"
unit = "kg/m3"
form = "root"
T = [300, 400]
parameters = { A = 320000 }
depends_on = { eta = "line" }
"""
PURE = "T/K,η/mPa s\n300,3.02\n320,2.59\n340,2.21\n360,1.79\n380,14.1\n400,1.01\n"
MIXED = "T/K,x_NaCl,ρ/g cm-3,u(ρ)\n1100,0.25,1.5,0.01\n1100,0.75,1.6,0.01\n"


def fill(database: propdb.Database) -> None:
    for name, text in {"records.toml": RECORDS, "pure.csv": PURE, "mixed.csv": MIXED}.items():
        Path(name).write_text(text, encoding="utf-8")
    database.import_files("records.toml")
    database.import_files("pure.csv", substance="test oil", cite="lab", kind="synthetic")
    database.import_files("mixed.csv", substance="NaCl-KCl", cite="lab", kind="synthetic")
    points, why = database.points("test oil").id, "to have one of each"
    database.correct(points[4], value="1.41 mPa s", reason=why)
    fit = database.fit("test oil", form="arrhenius", save=True).parameter_set
    database.exclude(points[0], reason=why)
    database.refit(stale=True)
    database.undo(database.retract("root", reason=why)["id"], reason=why)
    database.retract(str(fit), reason=why)
    database.prefer("line", reason=why)
    database.add_alias("test oil", "öl", reason=why)
    database.merge("the same oil", "test oil", reason=why)
    database.edit_citation("lab", label="Synthetic lab", reason=why)
    database.acknowledge("no_uncertainty", "lab", reason=why)


if __name__ == "__main__":
    folder = Path(sys.argv[1]).resolve()
    folder.mkdir(parents=True)
    os.environ["PROPDB_USER"] = "curator"
    with (
        tempfile.TemporaryDirectory() as scratch,
        chdir(scratch),
        propdb.init(folder / "database.sqlite", empty=True) as made,
    ):
        fill(made)
        made.dump(folder / "dump.jsonl")
