"""The checkout's own virtual environment, made with nothing but the standard library."""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
FOLDER = ROOT / ".venv"
PYTHON = FOLDER / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def prepare(*extras: str) -> None:
    """Install the checkout with these extras, unless that was done since its needs last changed."""
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("propdb needs Python 3.11 or later.")
    needs = b"".join((ROOT / name).read_bytes() for name in ("pyproject.toml", "constraints.txt"))
    stamp = FOLDER / f"installed-{hashlib.sha256(needs + bytes(ROOT)).hexdigest()[:16]}"
    installed = set(stamp.read_text().split()) if stamp.exists() and PYTHON.exists() else None
    if installed is not None and installed >= set(extras):
        return
    print(f"Installing propdb into {FOLDER}; this happens once.", file=sys.stderr)
    if installed is None:
        venv.create(FOLDER, with_pip=True, clear=not PYTHON.exists())
    target = f".[{','.join(extras)}]" if extras else "."
    pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    command = [*pip, "--constraint", "constraints.txt", "--editable", target]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"{done.stdout}{done.stderr}\nThe installation failed; pip's reason is above.")
    stamp.write_text(" ".join({*extras, *(installed or ())}))


def run(*arguments: str, cwd: Path | None = None) -> int:
    return subprocess.run([str(PYTHON), *arguments], cwd=cwd).returncode
