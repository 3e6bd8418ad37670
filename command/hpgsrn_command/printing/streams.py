"""Standard output and standard error. All that the commands print passes through here."""

import codecs
import errno
import json
import math
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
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


def flush() -> None:
    """Send on what others have printed, so that a full disk is noticed."""
    _write(sys.stdout, "")


def as_printed(text: str) -> str:
    """The text as `say` will print it, for a caller that has to know its length."""
    return spelt(text, sys.stdout.encoding)


@contextmanager
def guarded_streams() -> Iterator[None]:
    """Extend the same care to what others print, such as argparse and Python's warnings."""
    codecs.register_error("hpgsrn-spelling", _spell_unencodable)
    # Python has None for a stream that the shell closed.
    sys.stdout = sys.stdout or _nowhere()
    sys.stderr = sys.stderr or _nowhere()
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="hpgsrn-spelling")
    try:
        yield
    finally:
        _write(sys.stderr, "")
        with suppress(OSError):
            flush()


def _nowhere() -> TextIO:
    return open(os.devnull, "w", encoding="utf-8")


def _spell_unencodable(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return spelt(error.object[error.start : error.end]), error.end


def _write(stream: TextIO, text: str) -> None:
    """Lost results are an error. Lost notes are none, nor is a reader such as `head` leaving."""
    try:
        stream.write(spelt(text, stream.encoding))
        stream.flush()
    except OSError as error:
        with _nowhere() as nowhere:  # Else Python's last flush would fail too, and set the status.
            os.dup2(nowhere.fileno(), stream.fileno())
        reader_left = error.errno in (errno.EPIPE, errno.EINVAL)  # Windows reports the second.
        if stream is sys.stdout and not reader_left:
            raise OSError(f"cannot write to standard output: {error.strerror}") from None


def _finite(value: Any) -> Any:
    """JSON has no NaN or infinity, so they become null."""
    if isinstance(value, dict):
        return {key: _finite(entry) for key, entry in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(entry) for entry in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return value
