"""Where a data set comes from and how to read it: the one entry to all the readers."""

from dataclasses import replace
from functools import partial
from itertools import islice
from pathlib import Path

from scipy import sparse

from hpgsrn import InputError

from .arrays.containers import format_of
from .arrays.reader import read_arrays
from .dataset import Dataset, Options
from .labels import read_labels
from .libsvm import looks_like_libsvm, read_libsvm
from .monomials import with_monomials
from .remarks import Remarks
from .tables.reader import read_table
from .text import lines

BUNDLED = ("breast-cancer", "diabetes", "digits", "iris", "wine")
_LIBSVM_OPTIONS = {"index_base", "encoding"}
_TABLE_OPTIONS = {"target", "labels", "ignore", "one_hot", "drop_incomplete", "missing"}
_TABLE_OPTIONS |= {"encoding", "delimiter", "decimal", "header", "keep_totals"}
_ARRAY_OPTIONS = {"matrix", "target", "labels", "transpose"}


class Recipe(Options):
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
        labels = partial(read_labels, self.labels, self, remarks) if self.labels else None
        # With labels, the target is a column or variable of their file.
        options = replace(self, target=None) if labels else self
        if format_of(path):
            self._allow_only(_ARRAY_OPTIONS, f"{path} is a file of arrays")
            return read_arrays(path, options, remarks, labels)
        if self._is_libsvm(path):
            self._allow_only(_LIBSVM_OPTIONS, f"{path} is a LIBSVM file")
            return read_libsvm(path, options, remarks)
        self._allow_only(_TABLE_OPTIONS, f"{path} is a table")
        return read_table(path, options, remarks, labels)

    def _is_libsvm(self, path: Path) -> bool:
        if any(suffix.lower() in (".csv", ".tsv") for suffix in path.suffixes):
            return False
        # With an option for tables, 1: 5 is two cells.
        is_for_a_table = any(getattr(self, name) for name in _TABLE_OPTIONS - _LIBSVM_OPTIONS)
        first_lines = islice(lines(path, self.encoding), 1000)
        return looks_like_libsvm(first_lines, may_have_spaces=not is_for_a_table)

    def _bundled(self, name: str) -> Dataset:
        from sklearn import datasets  # Slow to import.

        if name.replace("_", "-") not in BUNDLED:
            raise InputError(f"there is no --dataset {name!r}; choose from {', '.join(BUNDLED)}")
        self._allow_only(set(), f"{name} is a bundled data set")
        bunch = getattr(datasets, f"load_{name.replace('-', '_')}")()
        return Dataset(bunch.data, bunch.target, lambda j: str(bunch.feature_names[j]))

    def _allow_only(self, options: set[str], reason: str) -> None:
        for option in sorted((_LIBSVM_OPTIONS | _TABLE_OPTIONS | _ARRAY_OPTIONS) - options):
            if getattr(self, option) or (option == "index_base" and self.index_base == 0):
                raise InputError(f"--{option.replace('_', '-')} does not apply: {reason}")
