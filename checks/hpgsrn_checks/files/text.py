"""The one place where files are opened, decompressed and decoded."""

import bz2
import codecs
import gzip
import io
import lzma
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from hpgsrn import InputError

_COMPRESSED: dict[bytes, Any] = {b"\x1f\x8b": gzip, b"BZh": bz2, b"\xfd7zXZ": lzma}
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


@contextmanager
def opened(path: Path) -> Iterator[IO[bytes]]:
    """The bytes of a file, decompressed if need be. Any fault in reading names the file."""
    if path.exists() and not path.is_file():
        raise InputError(f"cannot read {path}: it is a folder, a pipe or a device, not a file")
    try:
        with path.open("rb") as file:
            start = file.peek(6)
            module = next((m for magic, m in _COMPRESSED.items() if start.startswith(magic)), None)
            yield module.open(file) if module else file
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
            for number, line in enumerate(text, 1):
                if "\0" in line:
                    raise InputError(f"{path}, line {number}: this is not text; it has a NUL byte")
                yield line.removeprefix("\ufeff")
        except LookupError:
            raise InputError(f"--encoding {encoding} is not a known text encoding") from None
        except UnicodeError as error:
            raise InputError(f"{path} is not in {encoding}: {error}") from None


def marked_encoding(path: Path) -> str | None:
    """UTF-16 or UTF-32, where a byte-order mark or the pattern of zero bytes shows it."""
    start = first_bytes(path, 4)
    for mark, encoding in _MARKS.items():
        if start.startswith(mark):
            return encoding
    pattern = "".join("x" if byte else "0" for byte in start)
    return {"x0x0": "utf-16-le", "0x0x": "utf-16-be"}.get(pattern)


def has_undecoded_bytes(text: str) -> bool:
    return not text.isascii() and any("\udc80" <= letter <= "\udcff" for letter in text)
