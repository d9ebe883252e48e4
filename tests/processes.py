"""The command line in processes of their own, with the test's seeds and migrations."""

import ctypes
import os
import subprocess
import sys

from propdb import bundled

PRELUDE = """
import os, pathlib, sys
from propdb import bundled
bundled.SEEDS, bundled.MIGRATIONS = map(pathlib.Path, sys.argv[1:3])
"""
RUN = """
from propdb.cli.main import main
main(sys.argv[3:])
"""
_DROP_CAPABILITY, _OVERRIDE_PERMISSIONS = 24, 1


def start(*arguments, before="", script=RUN, **options):
    command = [sys.executable, "-c", PRELUDE + before + script, bundled.SEEDS, bundled.MIGRATIONS]
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    return subprocess.Popen([*command, *map(str, arguments)], text=True, **pipes, **options)


def finish(process, status=0):
    out, err = process.communicate(timeout=300)
    assert process.returncode == status, out + err
    return out if status == 0 else err


def obey_permissions():
    """As `preexec_fn`: root would write to a read-only file all the same."""
    if os.geteuid() == 0:
        assert ctypes.CDLL(None).prctl(_DROP_CAPABILITY, _OVERRIDE_PERMISSIONS, 0, 0, 0) == 0
