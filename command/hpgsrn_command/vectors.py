"""`hpgsrn vectors`."""

from argparse import Namespace

from hpgsrn_checks.oracle.vectors.folder import VERSION, write_vectors
from hpgsrn_checks.oracle.vectors.sets import Scope, problems_in

from .printing.streams import print_json, say
from .statuses import OK


def run(arguments: Namespace) -> int:
    scope = Scope(arguments.loss, arguments.q, arguments.section5)
    paths = write_vectors(arguments.folder, scope)
    if arguments.json:
        print_json({"version": VERSION, "files": list(map(str, paths))})
    else:
        say(f"Wrote prox.json and {len(problems_in(scope))} problems to {arguments.folder}")
    return OK
