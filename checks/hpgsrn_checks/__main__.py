"""`python -m hpgsrn_checks`. The command is found by its entry point, as it imports the checks."""

import sys
from importlib.metadata import entry_points

if __name__ == "__main__":
    sys.exit(entry_points(group="console_scripts")["hpgsrn"].load()())
