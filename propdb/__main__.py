"""Where the command starts."""

import gc
import sys


def run() -> None:
    # Imports make no garbage, and looking through them for it is slow: now, later and at exit.
    gc.disable()
    from propdb.cli.main import main

    gc.freeze()
    gc.enable()
    main(sys.argv[1:])


if __name__ == "__main__":
    run()
