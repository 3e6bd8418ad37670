"""Start a port that is a program: write its problems, and collect its traces."""

import json
import os
import shutil
import time
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from hpgsrn import InputError
from hpgsrn.validation import require_between

from ..cases.search import Case
from .conformance import held_to, problem_meant
from .processes import ending, run_watched, tail
from .traces.verify import RunTrace, open_trace
from .vectors.documents import documents_of, problem_document
from .vectors.folder import Vector
from .vectors.sets import Scope
from .verdict import Verdict, Violation, without_size

_BYTES_AN_ENTRY, _SPARE_BYTES = 200, 10**8
"""Far more than a trace or a log needs. A program that writes on and on must not fill the disk."""


@dataclass(frozen=True)
class Execution:
    """What a program left of one problem."""

    trace: Path
    seconds: float
    """The wall time of the process, which in a batch served other problems too."""
    stderr: str
    """Its last lines."""
    fault: Violation | None
    """A crash, a hang or a missing trace."""

    def opened(self, name: str, case: Case) -> RunTrace | Verdict:
        """The run, held to its problem and ready to be judged; or the verdict that fails it."""
        if self.fault:
            return Verdict.against(self.fault)
        try:
            trace = open_trace(self.trace)
            if not isinstance(trace, RunTrace):
                raise InputError(f"{self.trace} has no run")
            return held_to(trace, name, Vector.of(case))
        except InputError as error:
            return Verdict.against(self.unreadable(error))

    def unreadable(self, error: InputError) -> Violation:
        complaint = str(error).replace(f"{self.trace}, ", "")
        rule = "cut-short" if "the line is cut off" in complaint else "unreadable"
        return without_size(rule, "a JSON object on each line, as the format has it", complaint)


@dataclass(frozen=True)
class Program:
    words: tuple[str, ...]
    timeout: float
    """The most seconds for one problem."""
    sparse: bool = False
    """Whether it takes A in compressed columns."""
    scope: Scope = Scope()  # noqa: RUF009 (it is frozen)

    def __post_init__(self) -> None:
        object.__setattr__(self, "words", tuple(self.words))
        require_between("--timeout", self.timeout, 0)
        if not self.words:
            raise InputError("name the port after --, as in: -- ./port {problem}")
        places = [place for place in ("problem", "vectors", "traces") if self._has(place)]
        if places not in (["problem"], ["vectors", "traces"]):
            raise InputError(
                "the port's arguments need either {problem}, or both {vectors} and {traces}"
            )
        if not shutil.which(name := self.words[0]):
            raise InputError(f"cannot start {name}: it is missing or not executable{_hint(name)}")

    def _has(self, place: str) -> bool:
        return any(f"{{{place}}}" in word for word in self.words)

    def run(self, cases: Mapping[str, Case], folder: Path) -> dict[str, Execution]:
        """Run the problems, with their files in `folder`. None is run after the first fault."""
        folder = folder.resolve()
        for part in ("vectors/problems", "traces"):
            shutil.rmtree(folder / part, ignore_errors=True)  # No old trace may pass for a new one.
            (folder / part).mkdir(parents=True)
        if self._has("vectors"):
            return self._run_batch(cases, folder)
        executions = {}
        for name, case in cases.items():
            executions[name] = self._run_one(name, case, folder)
            if executions[name].fault:
                break
        return executions

    def _run_one(self, name: str, case: Case, folder: Path) -> Execution:
        problem, trace = folder / f"vectors/problems/{name}.json", folder / f"traces/{name}.jsonl"
        room = _room(case) + 2 * problem.write_text(json.dumps(problem_document(case, self.sparse)))
        return _requiring_a_trace(self._execute({"problem": problem}, trace, folder, room))

    def _run_batch(self, cases: Mapping[str, Case], folder: Path) -> dict[str, Execution]:
        places = {place: folder / place for place in ("vectors", "traces")}
        room = sum(map(_room, cases.values()))
        for path, document in documents_of(self.scope, cases, self.sparse):
            room += 2 * (places["vectors"] / path).write_text(json.dumps(document))
        whole = self._execute(places, folder / "stdout.txt", folder, room)
        traces = _traces_of(cases, places["traces"])
        if whole.fault and len(cases) > 1:
            return self._culprit(cases, traces, whole, folder)
        return {name: _requiring_a_trace(replace(whole, trace=traces[name])) for name in cases}

    def _culprit(
        self, cases: Mapping[str, Case], traces: dict[str, Path], whole: Execution, folder: Path
    ) -> dict[str, Execution]:
        """The problem on which a batch broke down: that of the latest trace, or one without."""
        begun = [name for name in cases if traces[name].exists()]
        latest = sorted(begun, key=lambda name: traces[name].stat().st_mtime_ns)[-1:]
        suspects = latest + sorted(cases.keys() - set(begun))
        for name in suspects:
            alone = self.run({name: cases[name]}, folder / "alone")
            if alone[name].fault:
                return alone
        return {suspects[0]: replace(whole, trace=traces[suspects[0]])}

    def _execute(
        self, places: Mapping[str, Path], stdout: Path, folder: Path, room: int
    ) -> Execution:
        words, stderr = list(self.words), folder / "stderr.txt"
        for place, path in places.items():
            words = [word.replace(f"{{{place}}}", str(path)) for word in words]
        patience = _Patience(self.timeout, room, [stdout, stderr], places.get("traces"))
        status, seconds = run_watched(words, stdout, stderr, patience.has_run_out)
        fault = None
        if status is None:
            fault = without_size("hang", f"an end within {self.timeout:g} s", patience.complaint)
        elif status:
            fault = without_size("crash", "exit status 0", ending(status), "the program failed")
        return Execution(stdout, seconds, tail(stderr), fault)


def _hint(name: str) -> str:
    """What may have been meant by a program that is not found."""
    if shutil.which(f"./{name}"):
        return f"; is ./{name} meant?"
    if os.path.isfile(name):
        return "; a script needs its interpreter first, as in: -- python port.py {problem}"
    return "; put no quotes around the whole command" if " " in name else ""


class _Patience:
    """In a batch, the clock starts again with each new trace."""

    def __init__(self, timeout: float, room: int, files: list[Path], traces: Path | None) -> None:
        self.timeout, self.room, self.files, self.traces = timeout, room, files, traces
        self.most_files, self.since = len(files), time.monotonic()
        self.complaint = "a program that was still running, and was stopped"

    def has_run_out(self) -> bool:
        with suppress(OSError):  # The program may be renaming its files.
            files = [*self.files, *(self.traces.iterdir() if self.traces else [])]
            if len(files) > self.most_files:
                self.most_files, self.since = len(files), time.monotonic()
            if sum(file.stat().st_size for file in files) > self.room + _SPARE_BYTES:
                self.complaint = "a program that wrote without end; does it heed `steps`?"
                return True
        return time.monotonic() - self.since > self.timeout


def _room(case: Case) -> int:
    return int(_BYTES_AN_ENTRY * (case["steps"] + 2) * len(case["x0"]))


def _traces_of(cases: Mapping[str, Case], folder: Path) -> dict[str, Path]:
    """Each problem's trace, whatever its name. One that is missing has a path all the same."""
    traces = {name: folder / f"{name}.jsonl" for name in cases}
    vectors = {name: Vector.of(cases[name]) for name in cases if not traces[name].exists()}
    others = set(folder.rglob("*")) - set(traces.values()) if vectors else set()
    for path in sorted(others):
        with suppress(InputError):  # It is no trace, and so its problem has none.
            trace = open_trace(path)
            if isinstance(trace, RunTrace) and (name := problem_meant(trace, vectors)):
                traces[name] = path
    return traces


def _requiring_a_trace(execution: Execution) -> Execution:
    has_trace = execution.trace.is_file() and execution.trace.stat().st_size > 0
    if has_trace or execution.fault:
        return execution
    return replace(execution, fault=without_size("no-trace", "a trace", "none, or an empty one"))
