"""`hpgsrn verify`."""

import sys
from argparse import Namespace
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from hpgsrn import InputError
from hpgsrn_checks.oracle.conformance import Conformance
from hpgsrn_checks.oracle.traces.verify import verify_trace
from hpgsrn_checks.oracle.vectors.folder import read_vectors
from hpgsrn_checks.oracle.verdict import BRANCHES, HOW_TO_STOP, Verdict, in_words

from .output import BAD_INPUT, FAILED, OK, print_json
from .terminal import console, status_line


def run(arguments: Namespace) -> int:
    port = Conformance(read_vectors(arguments.vectors)) if arguments.vectors else None
    verdicts, total, errors = _judged(arguments.traces, port.judge if port else verify_trace)
    if port:
        total.declared = port.declared
    objections = list(port.objections(total)) if port else []
    objections += ["a trace could not be read"] * bool(errors)
    ok = not objections and (port is not None or all(verdicts.values()))
    if arguments.json:
        document = _as_json(verdicts, total)
        document |= {"ok": ok} | ({"error": errors[0]} if errors else {})
        if port:
            document |= {"set": port.shipped.title, "missing": port.missing, "reasons": objections}
            for path, trace in zip(verdicts, document["traces"], strict=True):
                trace["problem"] = port.problem_of.get(path)
        print_json(document)
    else:
        lines = _on_port(port, verdicts, total, objections) if port else _on_traces(verdicts, total)
        console().print("\n".join(lines))
    for error in errors:
        print(f"hpgsrn: {error}", file=sys.stderr)
    return BAD_INPUT if errors else OK if ok else FAILED


def _judged(
    paths: list[Path], judge: Callable[[Path], Verdict]
) -> tuple[dict[Path, Verdict], Verdict, list[str]]:
    """Each verdict, their sum, and why the other traces could not be read."""
    verdicts, total, errors = {}, Verdict(), []
    with status_line("verifying") as show:
        for path in dict.fromkeys(paths):
            show(f"verifying {path}")
            try:
                verdicts[path] = verdict = judge(path)
            except InputError as error:
                errors.append(str(error))
                continue
            total.absorb(verdict)
            total.declared = {**total.declared, **verdict.declared}
    if not verdicts:
        raise InputError(errors[0])
    return verdicts, total, errors


def _as_json(verdicts: dict[Path, Verdict], total: Verdict) -> dict[str, Any]:
    traces = [{"trace": str(path), **verdict.as_json()} for path, verdict in verdicts.items()]
    violations = [{"trace": t["trace"]} | v for t in traces for v in t["violations"]]
    return total.as_json() | {"violations": violations, "missed": total.missed, "traces": traces}


def _explained(verdicts: dict[Path, Verdict], *, every_trace: bool) -> Iterator[str]:
    """The traces that show a new kind of violation, or all of them."""
    shown: set[tuple[str, str]] = set()
    for path, verdict in verdicts.items():
        new = [violation for violation in verdict.examples if violation.kind not in shown]
        shown.update(violation.kind for violation in new)
        if new or every_trace:
            yield f"{path}: {verdict.explain_by(new or verdict.examples[:1])}"


def _on_traces(verdicts: dict[Path, Verdict], total: Verdict) -> Iterator[str]:
    yield from _explained(verdicts, every_trace=True)
    missed = total.missed
    yield f"\nbranches covered: {', '.join(b for b in BRANCHES if b not in missed) or 'none'}"
    yield f"branches missed: {', '.join(missed) or 'none'}" + f" ({HOW_TO_STOP})" * (
        "stop" in missed
    )
    blame = f" The likeliest culprit is rule {total.rule}." if total.rule else ""
    yield f"{sum(map(bool, verdicts.values()))} of {len(verdicts)} traces pass.{blame}"


def _on_port(
    port: Conformance, verdicts: dict[Path, Verdict], total: Verdict, objections: list[str]
) -> Iterator[str]:
    yield from _explained(verdicts, every_trace=False)
    if failed := sum(bool(verdict.violations) for verdict in verdicts.values()):
        yield f"\n{failed} of {len(verdicts)} traces break a rule; --json has them all"
    if runs := [verdict.guarantees for verdict in verdicts.values() if verdict.guarantees]:
        monotone = sum(run.rises_at is None for run in runs)
        above_floor = sum(run.under_floor_at is None for run in runs)
        yield f"of {len(runs)} that depart, {monotone} kept F monotone and {above_floor} the floor"
    yield f"vectors: {len(port.shipped.vectors)} problems; {port.shipped.title}"
    yield f"steps: {total.counts}"
    if total.undecided:
        yield f"undecided: {total.left_undecided}"
    yield from (f"warning: {text}" for text in total.notes)
    yield from (f"against the port: {objection}" for objection in objections)
    answer = "does not conform" if objections else "conforms"
    yield f"The port {answer}. It declared {in_words(total.declared)}."
