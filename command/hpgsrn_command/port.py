"""`hpgsrn port`: run a program on designed and drawn problems, and judge every step."""

import os
import re
import shlex
from argparse import ArgumentParser, Namespace
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory, mkdtemp
from textwrap import indent
from typing import Any
from xml.etree import ElementTree

from hpgsrn_checks.cases.search import Case
from hpgsrn_checks.oracle.conformance import objections_to
from hpgsrn_checks.oracle.program import Program
from hpgsrn_checks.oracle.program_check import Failure, ProgramCheck
from hpgsrn_checks.oracle.vectors.folder import read_case
from hpgsrn_checks.oracle.vectors.ladder import batches, count_in_batches
from hpgsrn_checks.oracle.vectors.sets import Scope
from hpgsrn_readers.atomic import replacing

from .options.ports import DEFAULT_TIMEOUT, port_options
from .printing.progress import progress_bar, status_line
from .printing.streams import print_json, say
from .statuses import FAILED, OK
from .verdicts import conclusion, summary

_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def run(arguments: Namespace) -> int:
    scope = Scope(arguments.loss, arguments.q, arguments.section5)
    program = Program(arguments.program, arguments.timeout, arguments.sparse, scope)
    problems: Iterable[Mapping[str, Case]]
    if arguments.problem:
        if arguments.problem.is_dir():
            arguments.problem /= "problem.json"
        problems, count = [{"problem": read_case(arguments.problem)}], 1
    else:
        problems, count = batches(scope, arguments.seed), count_in_batches(scope)

    with ExitStack() as stack:
        junit = arguments.junit and stack.enter_context(
            replacing(arguments.junit, [arguments.problem])
        )
        check = ProgramCheck(
            program, Path(stack.enter_context(TemporaryDirectory(prefix="hpgsrn-")))
        )
        with progress_bar("running and judging") as show:
            show(0, count)
            check.judge(problems, lambda done: show(min(done, count), count))
        with status_line("making the failure small"):
            failure = check.failure(may_reduce=not arguments.problem)
        kept = _kept(failure, arguments) if failure else None
        objections = _objections(check, scope, is_whole=not arguments.problem)
        if junit:
            junit.write(_as_junit(check, failure, kept, objections))

    total = check.total
    if arguments.json:
        settings = {"set": str(scope), "seed": arguments.seed, "problems": len(check.verdicts)}
        findings = {"missed": total.missed, "reasons": objections, "failure": kept}
        print_json(total.as_json() | settings | findings | {"ok": not objections})
    elif failure and kept:
        say("\n".join([*_lines_on(failure, kept), "", *summary(total, objections)]))
        for option in _ours_among(arguments.program):
            say(f"note: {option} went to the port; if it is meant for hpgsrn, put it before --")
        say(conclusion(total, objections))
    elif arguments.problem:
        say(total.explain())
    else:
        say(f"problems: {count}; {scope}; seed {arguments.seed}")
        say("\n".join([*summary(total, objections), conclusion(total, objections)]))
    return FAILED if objections else OK


def _ours_among(words: Iterable[str]) -> list[str]:
    port_options(parser := ArgumentParser())
    ours = {f"--{name}" for name in vars(parser.parse_args([]))} | {"--json"}
    return [word for word in words if word.partition("=")[0] in ours]


def _objections(check: ProgramCheck, scope: Scope, is_whole: bool) -> list[str]:
    """A failure ends the search, so what was not reached by then is no further objection."""
    total = check.total
    if total.rule:
        return [next(objections_to(total))]
    if not is_whole:
        return [] if total.ok else ["no step was decided"]
    total.required_losses = scope.losses
    return list(objections_to(total))


def _kept(failure: Failure, arguments: Namespace) -> dict[str, Any]:
    """Leave the problem, its trace and the command in a new folder, and say what is there."""
    place = "." if os.access(".", os.W_OK) else None
    folder = Path(mkdtemp(prefix="hpgsrn-failure-", dir=place))
    failure.save(folder, arguments.sparse)
    case = failure.verdict.case
    if case:
        words = ["port", "--problem", str(folder / "problem.json")]
        words += ["--sparse"] if arguments.sparse else []
        words += (
            [] if arguments.timeout == DEFAULT_TIMEOUT else [f"--timeout={arguments.timeout:g}"]
        )
        words += ["--", *arguments.program]
    else:
        words = ["verify", str(folder / "trace.jsonl")]
    command = shlex.join(["hpgsrn", *words])
    (folder / "command.txt").write_text(command + "\n", errors="surrogateescape")
    return {
        "problem": failure.problem,
        "rule": failure.verdict.rule,
        "shape": [len(case["b"]), len(case["x0"])] if case else None,
        "stderr": failure.execution.stderr,
        "folder": str(folder),
        "command": command,
    }


def _lines_on(failure: Failure, kept: Mapping[str, Any]) -> Iterator[str]:
    verdict = failure.verdict
    shape = ", shown on an A of {} x {}".format(*kept["shape"]) if kept["shape"] else ""
    yield f"The port fails on {failure.problem}{shape}:"
    yield str(next(each for each in verdict.violations if each.rule == verdict.rule))
    if kept["stderr"].strip():
        yield "The end of its standard error:\n" + indent(kept["stderr"], "    ")
    yield f"The files are in {kept['folder']}. To repeat it:\n    {kept['command']}"


def _as_junit(
    check: ProgramCheck, failure: Failure | None, kept: dict[str, Any] | None, objections: list[str]
) -> str:
    """A test for each problem that was judged, and one for the verdict on them all."""
    complaints = {
        name: "\n".join(map(str, verdict.examples)) for name, verdict in check.verdicts.items()
    }
    details = _lines_on(failure, kept) if failure and kept else []
    complaints["conforms"] = "\n".join([*objections, *details])
    failures = sum(map(bool, complaints.values()))
    counts = {"tests": str(len(complaints)), "failures": str(failures), "errors": "0"}
    suites = ElementTree.Element("testsuites")
    suite = ElementTree.SubElement(suites, "testsuite", counts, name="hpgsrn port")
    for name, complaint in complaints.items():
        test = ElementTree.SubElement(suite, "testcase", classname="hpgsrn.port", name=name)
        if text := _NOT_IN_XML.sub("?", complaint):
            ElementTree.SubElement(test, "failure", message=text.splitlines()[0]).text = text
    ElementTree.indent(suites)
    return ElementTree.tostring(suites, encoding="unicode") + "\n"
