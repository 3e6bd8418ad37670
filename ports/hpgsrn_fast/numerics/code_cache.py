"""Compiled kernels on disk, used only if they are intact and come from today's source.

Numba's own cache watches a kernel's file alone, though the compiled code includes subroutines and
constants from other files. pip leaves that cache behind, so an upgrade would go on running them.
"""

import hashlib
import pickle
import uuid
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
from numba.core import serialize
from numba.core.caching import FunctionCache


def _digest_of_source() -> bytes:
    """Of the whole package but the estimators, from which no kernel may import."""
    package = Path(__file__).parents[1]
    digest = hashlib.sha256()
    for file in sorted(package.rglob("*.py")):
        if file.is_file() and package / "estimators" not in file.parents:
            digest.update(file.read_bytes())
    return digest.digest()


_SOURCE = _digest_of_source()
"""Taken on import, since the files may be replaced while this process runs."""


class _SealedFiles:
    """Stands in for Numba's index. Each file begins with a hash of its code and of its origin."""

    def __init__(self, stem: Path, origin: bytes) -> None:
        self._stem = stem
        self._origin = origin

    def load(self, key: object) -> Any:
        """None makes Numba compile."""
        try:
            content = self._path(key).read_bytes()
        except OSError:
            return None
        seal, _, code = content.partition(b"\n")
        return pickle.loads(code) if seal == self._seal(code) else None

    def save(self, key: object, compiled: Any) -> None:
        code = serialize.dumps(compiled)  # type: ignore[no-untyped-call, unused-ignore]
        draft = self._stem.with_name(f"{uuid.uuid4().hex}.tmp")
        try:
            draft.write_bytes(self._seal(code) + b"\n" + code)
            draft.replace(self._path(key))
        finally:
            draft.unlink(missing_ok=True)

    def _path(self, key: object) -> Path:
        """The key names the argument types and the processor."""
        name = hashlib.sha256(repr(key).encode()).hexdigest()[:16]
        return Path(f"{self._stem}.{name}.nbc")

    def _seal(self, code: bytes) -> bytes:
        return hashlib.sha256(self._origin + code).hexdigest().encode()


class CodeCache(FunctionCache):  # type: ignore[misc, unused-ignore]
    """One kernel's cache, in the folder that Numba chooses. RuntimeError if none is writable."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)  # type: ignore[no-untyped-call, unused-ignore]
        stem = Path(self.cache_path, self._impl.filename_base)
        # Numba's stamp covers a zipped or frozen package, whose files cannot be listed.
        stamp = numba.__version__, self._impl.locator.get_source_stamp()
        self._cache_file: Any = _SealedFiles(stem, _SOURCE + repr(stamp).encode())

    def save_overload(self, sig: Any, data: Any) -> None:
        # The disk may be full or read-only, or Ctrl-C cost Numba the code. The next run compiles.
        with suppress(OSError, RuntimeError):
            super().save_overload(sig, data)  # type: ignore[no-untyped-call, unused-ignore]
