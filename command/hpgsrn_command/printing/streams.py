"""Standard output and standard error. All that the commands print passes through here."""

import codecs
import errno
import json
import math
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, TextIO

from .spelling import spelt


def say(text: str = "") -> None:
    _write(sys.stdout, text + "\n")


def note(text: str) -> None:
    _write(sys.stderr, f"note: {text}\n")


def warn(text: str) -> None:
    _write(sys.stderr, f"warning: {text}\n")


def complain(text: str) -> None:
    _write(sys.stderr, f"hpgsrn: {text}\n")


def print_json(document: dict[str, Any]) -> None:
    """JSON's own escapes keep it in ASCII, so no shell changes it."""
    say(json.dumps(_finite(document), indent=1))


def as_printed(text: str) -> str:
    """The text as `say` will print it, for a caller that has to know its length."""
    return spelt(text, sys.stdout.encoding)


@contextmanager
def guarded_streams() -> Iterator[None]:
    """Extend the same care to what others print, such as argparse and Python's warnings."""
    codecs.register_error("hpgsrn-spelling", _spell_unencodable)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="hpgsrn-spelling")
    try:
        yield
    finally:
        _write(sys.stdout, "")


def _spell_unencodable(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return spelt(error.object[error.start : error.end]), error.end


def _write(stream: TextIO, text: str) -> None:
    """A reader such as `head` may leave early. The command goes on to its own exit status."""
    try:
        stream.write(spelt(text, stream.encoding))
        stream.flush()
    except OSError as error:
        if error.errno not in (errno.EPIPE, errno.EINVAL):  # Windows reports the second.
            raise
        with open(os.devnull, "w") as nowhere:
            os.dup2(nowhere.fileno(), stream.fileno())


def _finite(value: Any) -> Any:
    """JSON has no NaN or infinity, so they become null."""
    if isinstance(value, dict):
        return {key: _finite(entry) for key, entry in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(entry) for entry in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return value
