"""Output for people. Names and paths are printed as text, never as markup."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import (
    BarColumn,
    MofNCompleteColumn,
    Progress,
    ProgressColumn,
    SpinnerColumn,
    TextColumn,
    TimeElapsedColumn,
)


def console(*, stderr: bool = False) -> Console:
    terminal = Console(stderr=stderr, markup=False, highlight=False, emoji=False, soft_wrap=True)
    if not terminal.is_terminal:
        terminal.width = 200  # A pipe has no edge to fold a table at.
    return terminal


@contextmanager
def status_line(first: str) -> Iterator[Callable[[str], None]]:
    """A line on standard error that the caller keeps current. It shows on a terminal only."""
    with _progress() as progress:
        task = progress.add_task(first)
        yield lambda text: progress.update(task, description=text)


@contextmanager
def progress_bar(title: str) -> Iterator[Callable[[int, int], None]]:
    """Likewise, for a caller that counts how many are done, and of how many."""
    with _progress(BarColumn(), MofNCompleteColumn()) as progress:
        task = progress.add_task(title, total=None)
        yield lambda done, total: progress.update(task, completed=done, total=total)


def _progress(*more: ProgressColumn) -> Progress:
    terminal = console(stderr=True)
    columns = SpinnerColumn(), TimeElapsedColumn(), TextColumn("{task.description}", markup=False)
    return Progress(
        *columns, *more, console=terminal, transient=True, disable=not terminal.is_terminal
    )
