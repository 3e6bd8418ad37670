"""`python -m hpgsrn`. The command is found by its entry point: this package imports no checks."""

import sys
from importlib.metadata import entry_points

if __name__ == "__main__":
    sys.exit(entry_points(group="console_scripts")["hpgsrn"].load()())
