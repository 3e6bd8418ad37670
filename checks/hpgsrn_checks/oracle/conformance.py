"""One verdict on a port, from its traces of a set of test vectors."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from hpgsrn.numerics.arithmetic import Array
from hpgsrn.numerics.newton_system import ITERATIVE_FROM

from .declared import Declared, loosest
from .jobs import Job
from .prox_check import is_in_range
from .traces.header import Header
from .traces.verify import ProxTrace, RunTrace, open_trace
from .vectors.folder import Vector, VectorSet
from .verdict import Verdict, without_size

_NAMED = 5
_TRY_CURRENT_VECTORS = "these vectors are another release's, so try new ones in an empty folder"


class Conformance:
    """Judges the traces one by one, and then says what stands between the port and a pass."""

    def __init__(self, shipped: VectorSet) -> None:
        self.shipped = shipped
        self.problem_of: dict[Path, str] = {}
        self._declarations: list[Declared] = []

    def job(self, path: Path) -> Job:
        trace = open_trace(path)
        if trace is None:
            return _refused("a header", "an empty file", "the trace is empty")
        if isinstance(trace, ProxTrace):
            self._declarations.append(trace.declared)
            return self._judge_prox(trace)
        self._declarations.append(trace.header.declared)
        if (name := problem_meant(trace, self.shipped.vectors)) is None:
            return _refused("one of the problems", "another", "the trace is not of these vectors")
        self.problem_of[path] = name
        held = held_to(trace, name, self.shipped.vectors[name])
        return held if isinstance(held, Verdict) else held.verdict

    def _judge_prox(self, trace: ProxTrace) -> Verdict:
        verdict, declared = trace.verdict(), trace.declared
        answered = np.reshape([(y, weight, q) for y, weight, q, _ in trace.values()], (-1, 3))
        for case in self.shipped.prox_cases():
            y, weight, q = case
            matches = np.isclose(answered, case, rtol=16 * declared.eps, atol=0).all(axis=1)
            if is_in_range(weight, declared) and not matches.any():
                wanted = f"a line for y = {y:.17g}, weight = {weight:g}, q = {q:.6g}"
                verdict.absorb(_refused(wanted, "none", "a case of prox.json is left out"))
        return verdict

    @property
    def declared(self) -> dict[str, Any]:
        return loosest(self._declarations).departures

    @property
    def required_losses(self) -> tuple[str, ...]:
        """Those for which the set has a Newton step on every rung."""
        return self.shipped.scope.losses if self.shipped.scope and self.shipped.is_current else ()

    @property
    def missing(self) -> list[str]:
        return sorted(self.shipped.vectors.keys() - self.problem_of.values())

    def objections(self, total: Verdict) -> Iterator[str]:
        """Why the port does not conform, given the sum of its verdicts."""
        if spoilt := self.shipped.spoilt:
            yield f"problems were changed or removed after they were written: {_few(spoilt)}"
        if missing := self.missing:
            count = f"{len(missing)} of {len(self.shipped.vectors)}"
            yield f"there is no trace for {count} problems: {_few(missing)}"
        yield from objections_to(total)
        if total.missed and not self.shipped.is_current:
            yield _TRY_CURRENT_VECTORS
        largest = max(np.count_nonzero(vector.x0) for vector in self.shipped.vectors.values())
        if total.largest_newton < ITERATIVE_FROM <= largest and not total.unreached:
            yield f"no Newton step was decided on {ITERATIVE_FROM} nonzeros or more"


def objections_to(total: Verdict) -> Iterator[str]:
    """What the sum of its verdicts holds against a port."""
    if total.rule:
        yield f"it breaks a rule, and the likeliest culprit is {total.rule}"
    if total.missed:
        yield f"no step was decided on these branches: {', '.join(total.missed)}"
    if total.unreached:
        yield total.left_unreached


def problem_meant(trace: RunTrace, vectors: Mapping[str, Vector]) -> str | None:
    """A trace is known by what it holds. Failing that, by its name or by the nearest miss."""
    own_name, found = trace.path.stem, _fields_of(trace)
    wrong_fields = {}
    for name in sorted(vectors, key=lambda name: name != own_name):
        differences = _differences(vectors[name], found, trace.header.declared)
        fields = (field for field, _, _ in differences)
        first = next(fields, None)
        if first is None:
            return name
        if first != "A":
            wrong_fields[name] = [first, *fields]
    if own_name in vectors:
        return own_name
    return min(wrong_fields, key=lambda name: len(wrong_fields[name]), default=None)


def held_to(trace: RunTrace, name: str, vector: Vector) -> RunTrace | Verdict:
    """The trace with the vector's own data and terms, or the verdict if it has others."""
    if difference := next(_differences(vector, _fields_of(trace), trace.header.declared), None):
        field, expected, found = difference
        return _refused(f"{expected}, as in {name}", found, f"{field} is not as shipped")
    exact = vector.header
    header = replace(trace.header, problem=exact.problem, parameters=exact.parameters)
    return RunTrace(trace.path, header, vector.terms)


def _differences(
    vector: Vector, found_fields: dict[str, Any], declared: Declared
) -> Iterator[tuple[str, str, str]]:
    """Each field in which a trace is not the vector's, with both values."""
    for name, shipped in _fields(vector.header, vector.x0).items():
        found = found_fields[name]
        is_same = found == shipped if name == "loss" else declared.equates(found, shipped)
        if is_same:
            continue
        if np.ndim(shipped) == 0:
            yield name, f"{name} = {shipped}", f"{name} = {found}"
        else:
            yield name, f"the problem's {name}", "none" if found is None else "another"


def _fields_of(trace: RunTrace) -> dict[str, Any]:
    first = next(trace.iterates(Verdict()), None)
    return _fields(trace.header, None if first is None else first.x)


def _fields(header: Header, x0: Array | None) -> dict[str, Any]:
    problem = header.problem
    data = {"A": problem.A, "b": vars(problem.loss)["b"], "lam": problem.lam, "q": problem.q}
    return data | {"loss": header.loss} | vars(header.parameters) | {"x0": x0}


def _refused(expected: str, found: str, why: str) -> Verdict:
    return Verdict.against(without_size("setup", expected, found, why))


def _few(names: list[str]) -> str:
    shown = names if len(names) <= _NAMED else [*names[:_NAMED], "…"]
    return ", ".join(shown)
