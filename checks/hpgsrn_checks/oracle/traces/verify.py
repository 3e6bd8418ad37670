"""Verify a trace file: of a run, or of a prox."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice, takewhile
from os import PathLike
from pathlib import Path

import numpy as np

from hpgsrn import InputError
from hpgsrn.validation import real_array, require_between

from ..declared import Declared, Iterate
from ..judge import judge_run
from ..prox_check import is_in_range, judge_prox
from ..terms import Terms
from ..verdict import Verdict
from .header import PROX_FORMAT, Header, declared_in, parse_header, require_version
from .reader import iterates_in, number_in
from .records import blaming, records

_ONE_BASED = 'the step is legal if indices start at 1: declare "index_base": 1 in the header'


@np.errstate(all="ignore")
def verify_trace(path: str | PathLike[str]) -> Verdict:
    """Judge every step of a trace: a file in which a port has recorded its iterates.

    Parameters
    ----------
    path : str or path
        A file of JSON lines: a header with the problem, and then x^k and μ_k for each k.
        A trace of a prox is accepted too. docs/ports.md has both formats.

    Returns
    -------
    Verdict
        It passes if no step is illegal and at least one is decided. The run may use any μ_k in
        range and may end anywhere, so a pass does not say that it has converged.

    Raises
    ------
    hpgsrn.InputError
        If the file cannot be read as a trace. The message names the line.

    Examples
    --------
    For (t − 4.25)²/2 + √|t| and μ = 1, the step from 0 must land on 4.

    >>> import json, pathlib, tempfile
    >>> header = {"format": "hpgsrn-trace", "version": 1}
    >>> header |= {"loss": "least-squares", "A": [[1]], "b": [4.25], "lam": 1, "q": 0.5}
    >>> lines = [header, {"k": 0, "x": [0], "mu": 1}, {"k": 1, "x": [4.25]}]
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "run.jsonl")
    ...     _ = path.write_text("\\n".join(map(json.dumps, lines)))
    ...     verdict = verify_trace(path)
    >>> verdict.ok, verdict.rule
    (False, 'prox')
    >>> verdict.violations[0].explanation
    'entries beyond the threshold are not shrunk'
    """
    trace = open_trace(Path(path))
    return trace.verdict() if trace else Verdict()


def open_trace(path: Path) -> "RunTrace | ProxTrace | None":
    """None is for a file with nothing in it."""
    for number, line in records(path):
        with blaming(f"{path}, line {number}"):
            if line.get("format") == PROX_FORMAT:
                require_version(line)
                return ProxTrace(path, declared_in(line))
            return RunTrace(path, parse_header(line, path.parent))
    return None


@dataclass(frozen=True)
class RunTrace:
    path: Path
    header: Header
    terms: Terms | None = None
    """What a problem's file asks of the run, if the trace is known to be of one."""

    def iterates(self, verdict: Verdict) -> Iterator[Iterate]:
        return iterates_in(self.path, records(self.path, skip=1), self.header, verdict.note)

    def verdict(self) -> Verdict:
        header = self.header
        verdict = Verdict(header.declared.departures, notes=list(header.warnings))
        if header.epsilon and not self.terms:
            verdict.declared = {**verdict.declared, "epsilon": header.epsilon}
        self._judge(self.iterates(verdict), verdict)
        if verdict.violations and self._is_one_based(verdict.violations[0].k):
            verdict.violations[0] = replace(verdict.violations[0], explanation=_ONE_BASED)
        return verdict

    def _judge(self, iterates: Iterator[Iterate], verdict: Verdict) -> None:
        header = self.header
        terms = self.terms or Terms(epsilon=header.epsilon)
        judge_run(header.problem, header.parameters, header.declared, iterates, verdict, terms)

    def _is_one_based(self, k: int | None) -> bool:
        """Whether sparse indices from 1 would make the run legal up to and including step k."""
        first_lines = islice(records(self.path, skip=1), 2)
        is_sparse = any(isinstance(line.get("x"), dict) for _, line in first_lines)
        if k is None or not is_sparse or self.header.index_base == 1:
            return False
        one_based = RunTrace(self.path, replace(self.header, index_base=1))
        verdict = Verdict()
        iterates = takewhile(lambda told: told.k <= k + 1, one_based.iterates(verdict))
        try:
            one_based._judge(iterates, verdict)
        except InputError:  # An index of 0 settles it.
            return False
        return verdict.ok


@dataclass(frozen=True)
class ProxTrace:
    path: Path
    declared: Declared

    def values(self) -> Iterator[tuple[float, float, float, float]]:
        """y, the weight, q and the port's prox, wherever its precision can hold them."""
        for number, line in records(self.path, skip=1):
            with blaming(f"{self.path}, line {number}"):
                y, weight, q, found = (number_in(line, n) for n in ("y", "weight", "q", "prox"))
                if y is None or weight is None or q is None or found is None:
                    raise InputError('each line needs "y", "weight", "q" and "prox"')
                if not is_in_range(weight, self.declared):
                    continue
                real_array("y", y)
                require_between("weight", weight, 0)
                require_between("q", q, 0, 1)
            yield y, weight, q, found

    def verdict(self) -> Verdict:
        verdict = Verdict(self.declared.departures)
        judge_prox(self.values(), self.declared, verdict)
        return verdict
