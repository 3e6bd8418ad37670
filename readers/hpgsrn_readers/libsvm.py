"""LIBSVM text. scikit-learn parses it; only if that fails is each line vetted, to say where."""

import io
import re
from collections import Counter
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path

import numpy as np

from hpgsrn import InputError
from hpgsrn.numerics.arithmetic import Matrix

from .cells import NUMBER, fault_of, number_in, response_from
from .dataset import Dataset, Options
from .limits import require_fits
from .remarks import Remarks
from .text import lines

_QID = re.compile(r"^qid:\S+\s*")
_FEATURES = re.compile(rf"(?:[0-9]{{1,18}}:{NUMBER}(?:[ \t]+|$))*+")
_AFTER_COLON = re.compile(r":[ \t]+(?=[^\s:]+(?!\S))")
_INDEX = re.compile(r"([0-9]+):")
_SEVERAL_LABELS = re.compile(r"[+-]?[0-9]+(,[+-]?[0-9]+)+")
_LOOSE_PAIR = re.compile(r"qid:.*|-?[0-9]+:[^:;,|]*(,[0-9]+)?")


def looks_like_libsvm(first_lines: Iterable[str], *, may_have_spaces: bool) -> bool:
    """Whether most lines are a label and pairs alone. A table may have a time of day in it."""
    if may_have_spaces:
        first_lines = (_AFTER_COLON.sub(":", line) for line in first_lines)
    rows = (line.partition("#")[0].split(maxsplit=20)[:20] for line in first_lines)
    votes = [_is_label_and_pairs(words) for words in rows if len(words) > 1]
    return any(votes) and 2 * sum(votes) >= len(votes)


def _is_label_and_pairs(words: list[str]) -> bool:
    label, *pairs = words
    is_cells_of_a_table = re.search(r"[,;]|\d\|", label) and not _SEVERAL_LABELS.fullmatch(label)
    return not is_cells_of_a_table and all(map(_LOOSE_PAIR.fullmatch, pairs))


def read_libsvm(path: Path, options: Options, remarks: Remarks) -> Dataset:
    """Without `index_base`, indices start at 0 if a 0 occurs and at 1 otherwise."""
    encoding, index_base = options.encoding, options.index_base
    try:
        # Python reads 1_0 as 10.
        A, labels, line_numbers = _parsed(path, encoding, lambda text: text.replace("_", "?"))
        require_fits("an index", A.shape[1] - 1)
        is_sound = np.isfinite(A.data).all() and A.indices.min() >= (index_base or 0)
    except (ValueError, OverflowError):  # The indices may be merely out of order.
        is_sound = False
    if not is_sound:
        A, labels, line_numbers = _parsed(path, encoding, partial(_in_order, index_base=index_base))

    def place(row: int) -> str:
        return f"{path}, line {line_numbers[row]}"

    if A.nnz == 0:
        raise InputError(f"{path} has no features")
    if not np.isfinite(A.data).all():
        row = np.searchsorted(A.indptr, np.argmin(np.isfinite(A.data)), side="right") - 1
        raise InputError(f"{place(int(row))}: a value is too large for float64")
    if several := next(filter(_SEVERAL_LABELS.fullmatch, labels), None):
        remarks.doubt(
            f"{place(labels.index(several))}: {fault_of(several)}. If this is a multilabel file, "
            "write one file for each label, with +1 where a sample has it and -1 elsewhere"
        )
    base = min(int(A.indices.min()), 1) if index_base is None else index_base
    if index_base is None and base == 0:
        remarks.note("an index is 0, so the columns count from 0")
    A.indices -= base  # In place: slicing would copy the matrix.
    A = type(A)((A.data, A.indices, A.indptr), (A.shape[0], A.shape[1] - base))
    return Dataset(A, response_from(labels, options.responses, place), lambda j: str(j + base))


def _parsed(
    path: Path, encoding: str | None, vet: Callable[[str], str]
) -> tuple[Matrix, list[str], list[int]]:
    """The matrix with a column for index 0, the labels as typed, and the line of each row."""
    from sklearn.datasets import load_svmlight_file  # Slow to import, and other formats need none.

    labels, line_numbers, vetted = [], [], io.BytesIO()
    for number, line in enumerate(lines(path, encoding), 1):
        words = line.partition("#")[0].split(maxsplit=1)
        if not words:
            continue
        label, features = words[0], "".join(words[1:]).rstrip()
        try:
            if ":" in label:
                raise InputError(
                    f"the line starts with {label!r} where its label should be; "
                    "unlabelled and multilabel files cannot be fitted"
                )
            vetted.write(f"0 {vet(features)}\n".encode())
        except InputError as error:
            raise InputError(f"{path}, line {number}: {error}") from None
        labels.append(label)
        line_numbers.append(number)
    vetted.seek(0)
    return load_svmlight_file(vetted, zero_based=True)[0], labels, line_numbers


def _in_order(features: str, index_base: int | None) -> str:
    """The index:value pairs of one line, checked and sorted."""
    features = _QID.sub("", _AFTER_COLON.sub(":", features.strip()))
    if not _FEATURES.fullmatch(features):
        features = " ".join(map(_checked_pair, features.split()))
    indices = np.array(_INDEX.findall(features), dtype=np.int64)
    if not (np.diff(indices) > 0).all():
        index, count = Counter(indices.tolist()).most_common(1)[0]
        if count > 1:
            raise InputError(f"index {index} occurs {count} times (a duplicate index)")
        features = " ".join(np.array(features.split())[np.argsort(indices)])
    largest = int(indices.max(initial=0))
    require_fits(f"feature index {largest}", largest)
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
