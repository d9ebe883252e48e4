"""What happens when a process dies, a disk fills or many write at once."""

import signal
import subprocess
import sys

KILLED_AFTER_POINTS = """
import os, signal, sys
from propdb.cli.main import main
from propdb.store import direct

insert = direct.insert
def insert_and_die(connection, table, columns, rows):
    insert(connection, table, columns, rows)
    if table == "points":
        os.kill(os.getpid(), signal.SIGKILL)
direct.insert = insert_and_die
main(sys.argv[1:])
"""


def test_an_import_killed_midway_leaves_the_database_as_it_was(empty_target, write, cli):
    rows = "".join(f"{300 + i / 1000},{5 - i / 1e5}\n" for i in range(60_000))
    line = [
        "import",
        write("T/K,η/cP\n" + rows, "t.csv"),
        "--cite",
        "Synthetic",
        "--substance",
        "oil",
    ]
    before = cli("dump").out
    killed = subprocess.run([sys.executable, "-c", KILLED_AFTER_POINTS, *line])
    assert killed.returncode == -signal.SIGKILL
    assert cli("dump").out == before
    assert cli("", *line, "--json").json["added"]["points"] == {"viscosity": 60_000}
