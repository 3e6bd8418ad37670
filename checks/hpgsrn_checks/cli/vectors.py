"""`hpgsrn vectors`."""

from argparse import Namespace

from ..traces.vectors import VERSION, write_vectors
from .output import OK, print_json


def run(arguments: Namespace) -> int:
    paths = write_vectors(arguments.folder)
    if arguments.json:
        print_json({"version": VERSION, "files": list(map(str, paths))})
    else:
        print(f"Wrote prox.json and {len(paths) - 1} problems to {arguments.folder}")
    return OK
