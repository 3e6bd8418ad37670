"""LIBSVM text. Each line is vetted here, so that a fault has a line; scikit-learn then parses."""

import io
import re
from collections import Counter
from collections.abc import Iterable
from pathlib import Path

import numpy as np
from sklearn.datasets import load_svmlight_file

from hpgsrn import InputError

from .cells import NUMBER, fault_of, number_in, response_from
from .dataset import Dataset
from .limits import require_fits
from .text import lines

_QID = re.compile(r"^qid:\S+\s*")
_FEATURES = re.compile(rf"(?:[0-9]{{1,18}}:{NUMBER}(?:[ \t]+|$))*+")
_INDEX = re.compile(r"([0-9]+):")


def looks_like_libsvm(first_lines: Iterable[str]) -> bool:
    return any(re.match(r"\s*[^\s,;#]*\s*(qid:|\b[0-9]+:)", line) for line in first_lines)


def read_libsvm(path: Path, loss: str, index_base: int | None, encoding: str | None) -> Dataset:
    """Without `index_base`, indices start at 0 if a 0 occurs and at 1 otherwise."""
    labels, line_numbers, vetted = [], [], io.BytesIO()
    for number, line in enumerate(lines(path, encoding), 1):
        label, *rest = line.partition("#")[0].split(maxsplit=1) or [""]
        if not label:
            continue
        try:
            if ":" in label:
                raise InputError(f"the line starts with {label!r} where its label should be")
            features = _in_order(_QID.sub("", "".join(rest).strip()), index_base)
        except InputError as error:
            raise InputError(f"{path}, line {number}: {error}") from None
        vetted.write(f"0 {features}\n".encode())
        labels.append(label)
        line_numbers.append(number)

    def place(row: int) -> str:
        return f"{path}, line {line_numbers[row]}"

    vetted.seek(0)
    A, _ = load_svmlight_file(vetted, zero_based=True)
    if A.nnz == 0:
        raise InputError(f"{path} has no features")
    if not np.isfinite(A.data).all():
        row = np.searchsorted(A.indptr, np.argmin(np.isfinite(A.data)), side="right") - 1
        raise InputError(f"{place(int(row))}: a value is too large for float64")
    base = min(1, int(A.indices.min())) if index_base is None else index_base
    return Dataset(A[:, base:], response_from(labels, loss, place), lambda j: str(j + base))


def _in_order(features: str, index_base: int | None) -> str:
    """The index:value pairs of one line, checked and sorted."""
    if not _FEATURES.fullmatch(features):
        features = " ".join(map(_checked_pair, features.split()))
    indices = np.array(_INDEX.findall(features), dtype=np.int64)
    if not (np.diff(indices) > 0).all():
        index, count = Counter(indices.tolist()).most_common(1)[0]
        if count > 1:
            raise InputError(f"index {index} occurs {count} times (a duplicate index)")
        features = " ".join(np.array(features.split())[np.argsort(indices)])
    require_fits(f"feature index {indices.max(initial=0)}", int(indices.max(initial=0)))
    if index_base == 1 and 0 in indices:
        raise InputError("index 0 occurs, but --index-base is 1")
    return features


def _checked_pair(pair: str) -> str:
    index, colon, value = pair.partition(":")
    if not (colon and index.isascii() and index.isdigit() and len(index) < 1000):
        raise InputError(f"{pair[:40]!r} is not index:value with a whole index of 0 or more")
    require_fits(f"feature index {index}", int(index))
    if (number := number_in(value)) is None:
        raise InputError(f"index {index}: {fault_of(value)}")
    return f"{index}:{number!r}"
