"""Run `propdb` from a fresh clone: python3 scripts/run.py get NaCl viscosity -T 1100K"""

import sys

import environment

if __name__ == "__main__":
    environment.prepare()
    sys.exit(environment.run("-m", "propdb", *sys.argv[1:]))
