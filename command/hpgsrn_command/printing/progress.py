"""Signs of life during long work. They go to standard error, and only if it is a terminal."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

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

from .spelling import is_unicode


@contextmanager
def status_line(first: str) -> Iterator[Callable[[str], None]]:
    """A line that the caller keeps current."""
    with _progress() as progress:
        task = progress.add_task(first)
        yield lambda text: progress.update(task, description=text)


@contextmanager
def progress_bar(title: str) -> Iterator[Callable[[int, int], None]]:
    """A bar, for a caller that counts how many are done, and of how many."""
    with _progress(BarColumn(), MofNCompleteColumn()) as progress:
        task = progress.add_task(title, total=None)
        yield lambda done, total: progress.update(task, completed=done, total=total)


class _Progress(Progress):
    def stop(self) -> None:
        with suppress(OSError):  # The terminal may have closed.
            super().stop()


def _progress(*more: ProgressColumn) -> Progress:
    # Names and paths are shown as text, never as markup.
    console = Console(stderr=True, markup=False, highlight=False, emoji=False, soft_wrap=True)
    return _Progress(
        SpinnerColumn("dots" if is_unicode(console.encoding) else "line"),
        TimeElapsedColumn(),
        TextColumn("{task.description}", markup=False),
        *more,
        console=console,
        transient=True,
        disable=not console.is_terminal,
    )
