"""The verdicts on traces and ports, as JSON and for people."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from hpgsrn_checks.oracle.conformance import Conformance
from hpgsrn_checks.oracle.verdict import BRANCHES, HOW_TO_STOP, Verdict, in_words


@dataclass
class Judged:
    verdicts: dict[Path, Verdict] = field(default_factory=dict)
    total: Verdict = field(default_factory=Verdict)
    errors: list[str] = field(default_factory=list)
    """Why the other traces could not be read."""

    def add(self, path: Path, verdict: Verdict) -> None:
        self.verdicts[path] = verdict
        self.total.absorb(verdict)
        self.total.declared = {**self.total.declared, **verdict.declared}


def traces_as_json(judged: Judged) -> dict[str, Any]:
    traces, violations = [], []
    for path, verdict in judged.verdicts.items():
        trace = {"trace": str(path), **verdict.as_json()}
        traces.append(trace)
        violations += [{"trace": str(path), **violation} for violation in trace["violations"]]
    document = judged.total.as_json()
    document |= {"violations": violations, "missed": judged.total.missed, "traces": traces}
    if judged.errors:
        document["error"] = judged.errors[0]
    return document


def port_as_json(port: Conformance, judged: Judged, objections: list[str]) -> dict[str, Any]:
    document = traces_as_json(judged)
    for path, trace in zip(judged.verdicts, document["traces"], strict=True):
        trace["problem"] = port.problem_of.get(path)
    return document | {"set": port.shipped.title, "missing": port.missing, "reasons": objections}


def lines_on_traces(judged: Judged) -> Iterator[str]:
    yield from _explained(judged, every_trace=True)
    total = judged.total
    if total.steps:
        yield f"\nbranches covered: {_in_words(set(BRANCHES) - set(total.missed))}"
        hint = f" ({HOW_TO_STOP})" if "stop" in total.missed and not total.records_a_stop else ""
        yield f"branches missed: {_in_words(set(total.missed))}{hint}"
    passed = [verdict for verdict in judged.verdicts.values() if verdict]
    rule = judged.total.rule
    blame = f" The likeliest culprit is rule {rule}." if rule else ""
    yield f"{len(passed)} of {len(judged.verdicts)} traces pass.{blame}"


def _in_words(branches: set[str]) -> str:
    return ", ".join(branch for branch in BRANCHES if branch in branches) or "none"


def lines_on_port(port: Conformance, judged: Judged, objections: list[str]) -> Iterator[str]:
    verdicts, total = judged.verdicts.values(), judged.total
    yield from _explained(judged, every_trace=False)
    if failed := [verdict for verdict in verdicts if verdict.violations]:
        yield f"\n{len(failed)} of {len(verdicts)} traces break a rule; --json has them all"
    if runs := [verdict.guarantees for verdict in verdicts if verdict.guarantees]:
        monotone = sum(run.rises_at is None for run in runs)
        above_floor = sum(run.under_floor_at is None for run in runs)
        yield (
            f"of the {len(runs)} runs that depart from Algorithm 3.2, {monotone} never raised the "
            f"objective, and {above_floor} kept the lower bound on nonzero entries"
        )
    yield f"vectors: {len(port.shipped.vectors)} problems; {port.shipped.title}"
    yield from summary(total, objections)
    yield conclusion(total, objections)


def summary(total: Verdict, objections: list[str]) -> Iterator[str]:
    illegal = total.steps - total.decided - total.undecided
    yield f"steps: {total.decided} legal, {total.undecided} undecided, {illegal} illegal"
    if total.prox_values:
        wrong = total.by_rule["threshold"] + total.by_rule["root"]
        yield f"values of the prox: {total.prox_values - wrong} right, {wrong} wrong"
    if total.undecided:
        yield f"undecided: {total.left_undecided}"
    if not total.violations:
        yield from total.reach
    for text in total.notes:
        yield f"warning: {text}"
    for objection in objections:
        yield f"against the port: {objection}"


def conclusion(total: Verdict, objections: list[str]) -> str:
    answer = "does not conform" if objections else "conforms"
    return f"The port {answer}. It declared {in_words(total.declared)}."


def _explained(judged: Judged, *, every_trace: bool) -> Iterator[str]:
    """The traces that show a new kind of violation, or all of them."""
    shown: set[tuple[str, str]] = set()
    for path, verdict in judged.verdicts.items():
        new = [violation for violation in verdict.examples if violation.kind not in shown]
        shown.update(violation.kind for violation in new)
        if new or every_trace:
            yield f"{path}: {verdict.explain_by(new or verdict.examples[:1])}"
