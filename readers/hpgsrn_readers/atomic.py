"""Write a file whole or not at all."""

import os
import secrets
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO

from hpgsrn import InputError


@contextmanager
def replacing(path: Path, keep: Iterable[Path | None] = ()) -> Iterator[TextIO]:
    """A text file that takes the place of `path`, unless the block raises or leaves it empty.

    A path that cannot be written, or that is one of the files to `keep`, is refused on entry.
    """
    target = path.resolve()
    for other in filter(None, keep):
        both_exist = target.exists() and other.exists()
        if target == other.resolve() or (both_exist and target.samefile(other)):
            raise InputError(f"cannot write {path}: this command also uses it as {other}")
    if path.exists() and not path.is_file():
        raise InputError(f"cannot write {path}: it is a folder or a device, not a file")
    if path.exists() and not os.access(path, os.W_OK):
        raise InputError(f"cannot write {path}: it is read-only")
    draft = target.with_name(f".hpgsrn-{secrets.token_hex(6)}.part")
    try:
        file = draft.open("x", encoding="utf-8", errors="backslashreplace", newline="")
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None
    try:
        with file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        if draft.stat().st_size:
            draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
