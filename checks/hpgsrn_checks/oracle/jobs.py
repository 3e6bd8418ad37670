"""Judge many runs on all cores, while the port goes on to the next ones."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import chdir
from pathlib import Path
from typing import TypeAlias

from joblib import Parallel, cpu_count, delayed

from hpgsrn import InputError

from .verdict import Verdict

Job: TypeAlias = Callable[[], Verdict] | Verdict
"""A run that waits to be judged, or a verdict that needed no judging."""
_FEWEST_SHARED = 8
"""Fewer jobs are done before other processes could start."""
_MOST_PROCESSES = 8


def verdicts_on(jobs: list[Job]) -> Iterator[Verdict | InputError]:
    """In order, with an error for a trace that is malformed. The work begins at once."""
    processes = min(cpu_count(), _MOST_PROCESSES) if len(jobs) >= _FEWEST_SHARED else 1
    parallel = Parallel(processes, return_as="generator", pre_dispatch="all", max_nbytes=None)
    verdicts: Iterator[Verdict | InputError]
    verdicts = parallel(delayed(_done)(job, Path.cwd()) for job in jobs)
    return verdicts


def _done(job: Job, folder: Path) -> Verdict | InputError:
    try:
        with chdir(folder):  # A process may have been started for an earlier call.
            return job if isinstance(job, Verdict) else job()
    except InputError as error:
        return error


def until_a_failure(batches: Iterable[Mapping[str, Job]]) -> Iterator[tuple[str, Verdict]]:
    """Each verdict, to the end of the first batch that fails.

    A batch is judged while the next is made, unless it is already known to fail.
    """
    pending: Iterable[tuple[str, Verdict | InputError]] = ()
    upcoming = iter(batches)
    is_known_to_fail = False
    while True:
        jobs = None if is_known_to_fail else next(upcoming, None)
        has_failed = False
        for name, verdict in pending:
            if isinstance(verdict, InputError):
                raise verdict
            has_failed |= bool(verdict.violations)
            yield name, verdict
        if has_failed or jobs is None:
            return
        is_known_to_fail = any(isinstance(job, Verdict) and job.violations for job in jobs.values())
        pending = zip(jobs, verdicts_on(list(jobs.values())), strict=True)
