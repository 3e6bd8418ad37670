"""Judge each trace, and with test vectors the port as a whole."""

from argparse import Namespace
from collections.abc import Callable
from pathlib import Path

from hpgsrn import InputError
from hpgsrn_checks.oracle.conformance import Conformance
from hpgsrn_checks.oracle.traces.verify import verify_trace
from hpgsrn_checks.oracle.vectors.folder import read_vectors
from hpgsrn_checks.oracle.verdict import Verdict

from ..printing.progress import status_line
from ..printing.streams import complain, print_json, say
from ..statuses import BAD_INPUT, FAILED, OK
from .paths import traces_named
from .results import Judged, lines_on_port, lines_on_traces, port_as_json, traces_as_json


def run(arguments: Namespace) -> int:
    if arguments.vectors:
        port = Conformance(read_vectors(arguments.vectors))
        judged = _judged(arguments.traces, port.judge)
        judged.total.declared = port.declared
        objections = list(port.objections(judged.total))
        if judged.errors:
            objections.append("a trace could not be read")
        ok = not objections
        document = port_as_json(port, judged, objections)
        lines = lines_on_port(port, judged, objections)
    else:
        judged = _judged(arguments.traces, verify_trace)
        ok = all(judged.verdicts.values()) and not judged.errors
        document = traces_as_json(judged)
        lines = lines_on_traces(judged)

    if arguments.json:
        print_json(document | {"ok": ok})
    else:
        say("\n".join(lines))
    for error in judged.errors:
        complain(error)
    if judged.errors:
        return BAD_INPUT
    return OK if ok else FAILED


def _judged(words: list[Path], judge: Callable[[Path], Verdict]) -> Judged:
    """A trace that cannot be found or read does not keep the others from being judged."""
    judged, paths = Judged(), []
    for word in words:
        try:
            paths += traces_named(word)
        except InputError as error:
            judged.errors.append(str(error))
    with status_line("verifying") as show:
        for path in dict.fromkeys(paths):
            show(f"verifying {path}")
            try:
                judged.add(path, judge(path))
            except InputError as error:
                judged.errors.append(str(error))
    if not judged.verdicts:
        raise InputError(judged.errors[0])
    return judged
