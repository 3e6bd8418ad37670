"""The problem that the options of `solve` and `check --data` describe."""

from argparse import Namespace
from dataclasses import replace

import numpy as np
from scipy import sparse

import hpgsrn
from hpgsrn.numerics.arithmetic import Matrix
from hpgsrn_readers.dataset import Dataset
from hpgsrn_readers.recipe import Recipe

from .output import note

_FEW_COLUMNS = 100_000


def read_problem(arguments: Namespace) -> tuple[hpgsrn.Problem, Dataset]:
    if arguments.lam is None and arguments.lam_ratio is None:
        raise hpgsrn.InputError("give --lam X, or --lam-ratio X (1e-2 is a fair start)")
    dataset, loss = read_data(arguments)
    dataset = without_empty_columns(dataset)
    return problem_of(dataset.A, loss, arguments), dataset


def read_data(arguments: Namespace) -> tuple[Dataset, hpgsrn.LeastSquares | hpgsrn.Logistic]:
    """Read the data, and say on standard error what was assumed about it."""
    if arguments.loss is None:
        raise hpgsrn.InputError("give --loss least-squares or --loss logistic")
    dataset = recipe_of(arguments).load()
    for text in dataset.notes:
        note(text)
    loss, notes = dataset.loss(arguments.loss)
    for text in notes:
        note(text)
    return dataset, loss


def problem_of(A: Matrix, loss: hpgsrn.Loss, arguments: Namespace) -> hpgsrn.Problem:
    if arguments.lam is None:
        return hpgsrn.Problem.from_ratio(A, loss, arguments.lam_ratio, arguments.q)
    return hpgsrn.Problem(A, loss, arguments.lam, arguments.q)


def recipe_of(arguments: Namespace) -> Recipe:
    return Recipe(**{name: getattr(arguments, name) for name in Recipe.__dataclass_fields__})


def without_empty_columns(dataset: Dataset) -> Dataset:
    """Their coefficients are 0, but one huge index would make every pass pay for millions."""
    A = dataset.A
    if not (sparse.issparse(A) and A.nnz and A.shape[1] > max(A.nnz, _FEW_COLUMNS)):
        return dataset
    entries = A.tocoo()
    kept, columns = np.unique(entries.col, return_inverse=True)
    note(f"only {len(kept):,} of the {A.shape[1]:,} columns have entries; the rest stay at 0")
    narrow = sparse.csc_array((entries.data, (entries.row, columns)), (A.shape[0], len(kept)))
    return replace(dataset, A=narrow, name_of=lambda j: dataset.name_of(int(kept[j])))
