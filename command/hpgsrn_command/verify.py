"""`hpgsrn verify`: judge each trace, and with test vectors the port as a whole."""

import glob
import re
from argparse import Namespace
from collections.abc import Callable
from functools import partial
from pathlib import Path

from hpgsrn import InputError
from hpgsrn_checks.oracle.conformance import Conformance
from hpgsrn_checks.oracle.jobs import Job, verdicts_on
from hpgsrn_checks.oracle.traces.verify import verify_trace
from hpgsrn_checks.oracle.vectors.folder import read_vectors

from .printing.progress import progress_bar, status_line
from .printing.streams import complain, print_json, say
from .statuses import BAD_INPUT, FAILED, OK
from .verdicts import Judged, lines_on_port, lines_on_traces, port_as_json, traces_as_json

_TRACE_NAME = re.compile(r"[^.].*\.jsonl(\.gz|\.bz2|\.xz)?", re.IGNORECASE)


def run(arguments: Namespace) -> int:
    if arguments.vectors:
        with status_line("reading the vectors"):
            port = Conformance(read_vectors(arguments.vectors))
        judged = _judged(arguments.traces, port.job)
        judged.total.required_losses = port.required_losses
        judged.total.declared = port.declared
        objections = list(port.objections(judged.total))
        if judged.errors:
            objections.append("a trace could not be read")
        ok = not objections
        document = port_as_json(port, judged, objections)
        lines = lines_on_port(port, judged, objections)
    else:
        judged = _judged(arguments.traces, lambda path: partial(verify_trace, path))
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


def _judged(words: list[Path], job_for: Callable[[Path], Job]) -> Judged:
    """A trace that cannot be found or read does not keep the others from being judged."""
    judged, paths = Judged(), []
    for word in words:
        try:
            paths += _traces_named(word)
        except InputError as error:
            judged.errors.append(str(error))
    with progress_bar("verifying") as show:
        jobs = {}
        for path in dict.fromkeys(paths):
            try:
                jobs[path] = job_for(path)
            except InputError as error:
                judged.errors.append(str(error))
        for done, (path, verdict) in enumerate(
            zip(jobs, verdicts_on(list(jobs.values())), strict=True), 1
        ):
            if isinstance(verdict, InputError):
                judged.errors.append(str(verdict))
            else:
                judged.add(path, verdict)
            show(done, len(jobs))
    if not judged.verdicts:
        raise InputError(judged.errors[0])
    return judged


def _traces_named(word: Path) -> list[Path]:
    """A file, the traces in a folder, or the matches of a pattern that the shell left alone."""
    is_pattern = glob.escape(str(word)) != str(word) and not word.exists()
    places = _matches(str(word)) if is_pattern else [word]
    traces = []
    for place in places:
        traces += _traces_in(place) if place.is_dir() else [place]
    if traces:
        return traces
    if is_pattern:
        raise InputError(f"no trace matches {word}")
    raise InputError(f"the folder {word} has no traces; their names must end in .jsonl")


def _matches(pattern: str) -> list[Path]:
    # Failing all else, brackets are part of a name, as they are on Windows.
    with_plain_brackets = pattern.replace("[", "[[]")
    found = glob.glob(pattern, recursive=True) or glob.glob(with_plain_brackets, recursive=True)
    return sorted(map(Path, found))


def _traces_in(folder: Path) -> list[Path]:
    return sorted(path for path in folder.iterdir() if _TRACE_NAME.fullmatch(path.name))
