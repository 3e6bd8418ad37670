"""From a program to a verdict: run it on batches of problems, and keep a small failure."""

import json
import shutil
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from itertools import count
from pathlib import Path

from hpgsrn import InputError

from ..cases.search import Case
from .declared import Declared, loosest
from .jobs import Job, until_a_failure
from .program import Execution, Program
from .reduction import SECONDS_TO_REDUCE, clearest, reduced
from .traces.verify import ProxTrace, RunTrace, open_trace
from .vectors.documents import problem_document
from .verdict import Verdict


@dataclass(frozen=True)
class Failure:
    problem: str
    """The name of the problem on which it was found."""
    verdict: Verdict
    """On the reduced problem, which is its `case`."""
    execution: Execution

    def save(self, folder: Path, in_columns: bool) -> None:
        if self.verdict.case:
            document = problem_document(self.verdict.case, in_columns)
            (folder / "problem.json").write_text(json.dumps(document) + "\n")
        if self.execution.trace.is_file() and self.verdict.rule != "hang":  # It may be endless.
            shutil.copy(self.execution.trace, folder / "trace.jsonl")


@dataclass
class ProgramCheck:
    program: Program
    scratch: Path
    verdicts: dict[str, Verdict] = field(default_factory=dict)
    total: Verdict = field(default_factory=Verdict)
    _runs: dict[str, tuple[Case | None, Execution]] = field(default_factory=dict)
    _numbers: "count[int]" = field(default_factory=count)

    def judge(self, batches: Iterable[Mapping[str, Case]], progress: Callable[[int], None]) -> None:
        for name, verdict in until_a_failure(map(self._jobs, batches)):
            self.verdicts[name] = verdict
            self.total.absorb(verdict)
            if verdict.violations:
                verdict.case = self._runs[name][0]
            else:
                del self._runs[name]  # Its matrix may be large.
            progress(len(self.verdicts))
        declarations = [Declared(**verdict.declared) for verdict in self.verdicts.values()]
        self.total.declared = loosest(declarations).departures

    def _new_folder(self) -> Path:
        return self.scratch / str(next(self._numbers))

    def _jobs(self, cases: Mapping[str, Case]) -> dict[str, Job]:
        folder, jobs = self._new_folder(), {}
        for name, execution in self.program.run(cases, folder).items():
            self._runs[name] = cases[name], execution
            jobs[name] = _job(name, cases[name], execution)
        has_no_prox_yet = "prox" not in self._runs | self.verdicts
        if has_no_prox_yet and (prox := _prox_trace_in(folder / "traces", cases)):
            execution = Execution(prox.path, seconds=0, stderr="", fault=None)
            self._runs["prox"], jobs["prox"] = (None, execution), partial(_judged, prox, execution)
        return jobs

    def failure(self, may_reduce: bool) -> Failure | None:
        """The clearest one, on as small a problem as could be found."""
        failures = {name: each for name, each in self.verdicts.items() if each.violations}
        if not failures:
            return None
        of_runs = [verdict for verdict in failures.values() if verdict.case]
        shown = clearest(of_runs, self.total.rule) if of_runs else failures["prox"]
        name = next(name for name, verdict in failures.items() if verdict is shown)
        attempts = [Failure(name, shown, self._runs[name][1])]

        def verdict_on(case: Case) -> Verdict:
            execution = self.program.run({name: case}, self._new_folder())[name]
            job = _job(name, case, execution)
            verdict = job if isinstance(job, Verdict) else job()
            verdict.case = case
            attempts.append(Failure(name, verdict, execution))
            return verdict

        takes_too_long = shown.rule == "hang" and self.program.timeout > SECONDS_TO_REDUCE
        if may_reduce and of_runs and not takes_too_long:
            shown = reduced(shown, verdict_on)
        return next(attempt for attempt in attempts if attempt.verdict is shown)


def _job(name: str, case: Case, execution: Execution) -> Job:
    opened = execution.opened(name, case)
    return opened if isinstance(opened, Verdict) else partial(_judged, opened, execution)


def _judged(trace: RunTrace | ProxTrace, execution: Execution) -> Verdict:
    """A malformed trace is the port's fault, and not the user's."""
    try:
        return trace.verdict()
    except InputError as error:
        return Verdict.against(execution.unreadable(error))


def _prox_trace_in(folder: Path, cases: Mapping[str, Case]) -> ProxTrace | None:
    for path in sorted(folder.iterdir()):
        with suppress(InputError):
            if path.stem not in cases and isinstance(trace := open_trace(path), ProxTrace):
                return trace
    return None
