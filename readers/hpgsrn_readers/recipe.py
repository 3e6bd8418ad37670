"""Where a data set comes from and how to read it: the one entry to all the readers."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path

from scipy import sparse

from hpgsrn import InputError

from .arrays.containers import format_of
from .arrays.reader import read_arrays
from .dataset import Dataset, Remarks
from .libsvm import looks_like_libsvm, read_libsvm
from .monomials import with_monomials
from .responses import Responses
from .tables.reader import read_table
from .text import lines

BUNDLED = ("breast-cancer", "diabetes", "digits", "iris", "wine")
_TABLE_OPTIONS = "target ignore header decimal encoding delimiter one_hot drop_incomplete"
_READERS: dict[str, tuple[Callable[..., Dataset], tuple[str, ...]]] = {
    "a LIBSVM file": (read_libsvm, ("index_base", "encoding")),
    "a table": (read_table, tuple(_TABLE_OPTIONS.split())),
    "a file of arrays": (read_arrays, ("matrix", "target", "labels", "transpose")),
}


@dataclass(frozen=True)
class Recipe:
    """The fields after the first are the command line's options."""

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

    def load(self, *, despite_doubts: bool = False) -> Dataset:
        """`despite_doubts` keeps a guess that would be refused, as a stored trace may need."""
        if self.data:
            dataset = self._from_file(self.data, Remarks(despite_doubts))
        else:
            dataset = self._bundled(str(self.dataset))
        A = dataset.A
        if sparse.issparse(A) and 3 * A.nnz >= 2 * A.shape[0] * A.shape[1]:
            dataset = replace(dataset, A=A.toarray(order="F"))  # From here on, dense is smaller.
        return dataset if self.degree is None else with_monomials(dataset, self.degree)

    def _from_file(self, path: Path, remarks: Remarks) -> Dataset:
        if format_of(path):
            kind = "a file of arrays"
        elif {".csv", ".tsv"} & set(map(str.lower, path.suffixes)):
            kind = "a table"
        else:
            is_libsvm = looks_like_libsvm(islice(lines(path, self.encoding), 1000))
            kind = "a LIBSVM file" if is_libsvm else "a table"
        read, options = _READERS[kind]
        self._refuse_other_options(options, f"{path} is {kind}")
        dataset = read(
            path, self.responses, remarks, **{name: getattr(self, name) for name in options}
        )
        return replace(dataset, notes=remarks.notes)

    def _bundled(self, name: str) -> Dataset:
        from sklearn import datasets  # Slow to import.

        if name.replace("_", "-") not in BUNDLED:
            raise InputError(f"there is no --dataset {name!r}; choose from {', '.join(BUNDLED)}")
        self._refuse_other_options((), f"{name} is a bundled data set")
        bunch = getattr(datasets, f"load_{name.replace('-', '_')}")()
        return Dataset(bunch.data, bunch.target, lambda j: str(bunch.feature_names[j]))

    def _refuse_other_options(self, options: Sequence[str], reason: str) -> None:
        for option in sorted({o for _, known in _READERS.values() for o in known} - set(options)):
            if (value := getattr(self, option)) or (option == "index_base" and value == 0):
                raise InputError(f"--{option.replace('_', '-')} does not apply: {reason}")
