"""Where a data set comes from and how to read it: the one entry to all the readers."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from pathlib import Path

from scipy import sparse

from hpgsrn import InputError

from .arrays.containers import format_of
from .arrays.reader import read_arrays
from .dataset import Dataset, Labels
from .labels import read_labels
from .libsvm import looks_like_libsvm, read_libsvm
from .monomials import with_monomials
from .remarks import Remarks
from .responses import Responses
from .tables.options import TableOptions
from .tables.reader import read_table
from .text import lines

BUNDLED = ("breast-cancer", "diabetes", "digits", "iris", "wine")
_LIBSVM_OPTIONS = {"index_base", "encoding"}
_TABLE_OPTIONS = {*TableOptions._fields, "labels"}
_ARRAY_OPTIONS = {"matrix", "target", "labels", "transpose"}


@dataclass(frozen=True)
class Recipe:
    """The fields between the first and the last are the command line's options."""

    responses: Responses
    """What the loss takes. Only two classes may be named by words."""
    data: Path | None = None
    dataset: str | None = None
    degree: int | None = None
    target: str | None = None
    ignore: Sequence[str] = ()
    header: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    index_base: int | None = None
    matrix: str | None = None
    labels: Path | None = None
    transpose: bool = False
    delimiter: str | None = None
    one_hot: bool = False
    drop_incomplete: bool = False
    corrections: Sequence[str] = ()
    """For a trace: the `Dataset.corrections` of the reading that it was written from."""

    def load(self, *, despite_doubts: bool = False) -> Dataset:
        """`despite_doubts` reads as a stored trace needs: with no new refusal or correction."""
        if self.data:
            remarks = Remarks(despite_doubts, self.corrections)
            dataset = self._from_file(self.data, remarks)
            corrections = tuple(sorted(remarks.corrections))
            dataset = replace(dataset, notes=remarks.notes, corrections=corrections)
        else:
            dataset = self._bundled(str(self.dataset))
        A = dataset.A
        is_smaller_if_dense = sparse.issparse(A) and 3 * A.nnz >= 2 * A.shape[0] * A.shape[1]
        if is_smaller_if_dense:
            dataset = replace(dataset, A=A.toarray(order="F"))
        return dataset if self.degree is None else with_monomials(dataset, self.degree)

    def _from_file(self, path: Path, remarks: Remarks) -> Dataset:
        labels: Labels | None = None
        target = self.target
        if self.labels:
            labels = partial(
                read_labels, self.labels, self.responses, remarks, self.target, self.transpose
            )
            target = None  # It names a column or variable of the second file.

        if format_of(path):
            self._allow_only(_ARRAY_OPTIONS, f"{path} is a file of arrays")
            return read_arrays(
                path, self.responses, remarks, self.matrix, target, labels, self.transpose
            )
        if self._is_libsvm(path):
            self._allow_only(_LIBSVM_OPTIONS, f"{path} is a LIBSVM file")
            return read_libsvm(path, self.responses, remarks, self.index_base, self.encoding)
        self._allow_only(_TABLE_OPTIONS, f"{path} is a table")
        options = TableOptions(*(getattr(self, name) for name in TableOptions._fields))
        return read_table(path, self.responses, remarks, options._replace(target=target), labels)

    def _is_libsvm(self, path: Path) -> bool:
        if any(suffix.lower() in (".csv", ".tsv") for suffix in path.suffixes):
            return False
        return looks_like_libsvm(islice(lines(path, self.encoding), 1000))

    def _bundled(self, name: str) -> Dataset:
        from sklearn import datasets  # Slow to import.

        if name.replace("_", "-") not in BUNDLED:
            raise InputError(f"there is no --dataset {name!r}; choose from {', '.join(BUNDLED)}")
        self._allow_only(set(), f"{name} is a bundled data set")
        bunch = getattr(datasets, f"load_{name.replace('-', '_')}")()
        return Dataset(bunch.data, bunch.target, lambda j: str(bunch.feature_names[j]))

    def _allow_only(self, options: set[str], reason: str) -> None:
        for option in sorted((_LIBSVM_OPTIONS | _TABLE_OPTIONS | _ARRAY_OPTIONS) - options):
            value = getattr(self, option)
            is_given = value is not None if option == "index_base" else bool(value)
            if is_given:
                raise InputError(f"--{option.replace('_', '-')} does not apply: {reason}")
