"""The trace files that the words of a command line stand for."""

import glob
import re
from pathlib import Path

from hpgsrn import InputError

_TRACE_NAME = re.compile(r"[^.].*\.jsonl(\.gz|\.bz2|\.xz)?", re.IGNORECASE)


def traces_named(word: Path) -> list[Path]:
    """A file, the traces in a folder, or the matches of a pattern that the shell left alone."""
    is_pattern = glob.escape(str(word)) != str(word) and not word.exists()
    places = _matches(str(word)) if is_pattern else [word]
    traces = []
    for place in places:
        traces += _traces_in(place) if place.is_dir() else [place]
    if traces:
        return traces
    if is_pattern:
        raise InputError(f"no trace matches {word}")
    raise InputError(f"the folder {word} has no traces; their names must end in .jsonl")


def _matches(pattern: str) -> list[Path]:
    # Failing all else, brackets are part of a name, as they are on Windows.
    with_plain_brackets = pattern.replace("[", "[[]")
    found = glob.glob(pattern, recursive=True) or glob.glob(with_plain_brackets, recursive=True)
    return sorted(map(Path, found))


def _traces_in(folder: Path) -> list[Path]:
    return sorted(path for path in folder.iterdir() if _TRACE_NAME.fullmatch(path.name))
