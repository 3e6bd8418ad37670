"""`hpgsrn vectors`."""

from argparse import Namespace

from hpgsrn_checks.oracle.vectors.documents import VERSION
from hpgsrn_checks.oracle.vectors.folder import write_vectors
from hpgsrn_checks.oracle.vectors.sets import Scope

from .printing.streams import print_json, say
from .statuses import OK


def run(arguments: Namespace) -> int:
    scope = Scope(arguments.loss, arguments.q, arguments.section5)
    paths = write_vectors(arguments.folder, scope)
    if arguments.json:
        print_json({"version": VERSION, "files": list(map(str, paths))})
    elif paths:
        problems = [path for path in paths if path.parent == arguments.folder / "problems"]
        say(f"Wrote prox.json and {len(problems)} problems to {arguments.folder}")
    else:
        say(
            f"{arguments.folder} already holds these vectors as another release wrote them, and "
            "was left as it is. They still work; for the current ones, choose an empty folder."
        )
    return OK
