"""The one place where files are opened, decompressed and decoded."""

import bz2
import codecs
import gzip
import io
import lzma
import re
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import filterfalse
from pathlib import Path
from typing import IO, Any

from hpgsrn import InputError

from .remarks import Remarks

_COMPRESSED: dict[bytes, Any] = {b"\x1f\x8b": gzip, b"BZh": bz2, b"\xfd7zXZ": lzma}
_UNDECODED = re.compile("[\udc80-\udcff]")
_MARKS = {
    "utf-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE),
    "utf-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE),
}


@contextmanager
def opened(path: Path) -> Iterator[IO[bytes]]:
    """The bytes of a file, decompressed if need be. Any fault in reading names the file."""
    if path.exists() and not path.is_file():
        raise InputError(f"cannot read {path}: it is a folder, a pipe or a device, not a file")
    try:
        with path.open("rb") as file:
            start = file.peek(6)
            modules = [module for magic, module in _COMPRESSED.items() if start.startswith(magic)]
            yield modules[0].open(file) if modules else file
    except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
        raise InputError(f"cannot read {path}: {getattr(error, 'strerror', '') or error}") from None


def first_bytes(path: Path, count: int) -> bytes:
    with opened(path) as file:
        return file.read(count)


def lines(path: Path, encoding: str | None = None) -> Iterator[str]:
    """The lines of a text file, one at a time, with any line ending turned into a newline."""
    encoding = encoding or marked_encoding(path) or "utf-8"
    with opened(path) as file:
        try:
            text = io.TextIOWrapper(file, encoding, errors="surrogateescape")
            count = 0
            while block := text.readlines(1 << 16):
                joined = "".join(block)
                if "\0" in joined:
                    count += joined.count("\n", 0, joined.index("\0")) + 1
                    raise InputError(f"{path}, line {count}: this is not text; it has a NUL byte")
                count += len(block)
                if "\ufeff" in joined:  # Files that were joined may each bring a mark.
                    block = [line.removeprefix("\ufeff") for line in block]
                yield from block
        except LookupError:
            raise InputError(f"--encoding {encoding} is not a known text encoding") from None
        except UnicodeError as error:
            raise InputError(f"{path} is not in {encoding}: {error}") from None


def marked_encoding(path: Path) -> str | None:
    """UTF-16 or UTF-32, where a byte-order mark or the pattern of zero bytes shows it."""
    start = first_bytes(path, 4)
    for encoding, marks in _MARKS.items():
        if start.startswith(marks):
            return encoding
    pattern = "".join("x" if byte else "0" for byte in start)
    return {"x0x0": "utf-16-le", "0x0x": "utf-16-be"}.get(pattern)


def decoded_lines(path: Path, encoding: str | None, remarks: Remarks) -> list[str]:
    """All the lines of a file whose words matter, so that no byte may be left undecoded."""
    text = list(lines(path, encoding))
    undecoded = next(filter(_UNDECODED.search, filterfalse(str.isascii, text)), None)
    if undecoded is None:
        return text
    if encoding:
        line = text.index(undecoded) + 1
        raise InputError(f"{path}, line {line}: not in {encoding}; try another --encoding")
    # Digits read the same in every such code page, so only names and labels are at stake.
    remarks.note(
        f"{path} is not UTF-8; its names were read as Windows-1252 (--encoding changes that)"
    )
    return list(lines(path, "cp1252"))
