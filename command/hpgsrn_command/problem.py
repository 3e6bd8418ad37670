"""The problem that the options of `solve` and `check --data` describe."""

from argparse import Namespace
from dataclasses import fields, replace

import numpy as np
from scipy import sparse

import hpgsrn
from hpgsrn.numerics.arithmetic import Matrix
from hpgsrn_checks.recompute.losses.record import KnownLoss
from hpgsrn_checks.recompute.losses.registry import RECORDS, record_named
from hpgsrn_readers.dataset import Dataset
from hpgsrn_readers.recipe import Recipe
from hpgsrn_readers.responses import as_kind, label_text, two_classes

from .printing.streams import note

_FEW_COLUMNS = 100_000


def read_problem(arguments: Namespace) -> hpgsrn.Problem:
    if arguments.lam is None and arguments.lam_ratio is None:
        raise hpgsrn.InputError("give --lam X, or --lam-ratio X (1e-2 is a fair start)")
    dataset, loss = read_data(arguments)
    dataset = without_empty_columns(dataset)
    return problem_of(dataset.A, loss, arguments)


def read_data(arguments: Namespace) -> tuple[Dataset, hpgsrn.Loss]:
    """Read the data, and say on standard error what was assumed about it."""
    record = record_of(arguments)
    dataset = recipe_of(arguments).load()
    for text in dataset.notes:
        note(text)
    if record.responses == "signs":
        negative, positive = two_classes(dataset.response)
        if (negative, positive) != (-1, 1):
            note(f"labels: {label_text(negative)} -> -1, {label_text(positive)} -> +1")
    return dataset, record.build(as_kind(dataset.response, record.responses))


def record_of(arguments: Namespace) -> type[KnownLoss]:
    if arguments.loss is None:
        choices = [f"--loss {record.name}" for record in RECORDS if record.is_offered]
        raise hpgsrn.InputError(f"give {' or '.join(choices)}")
    return record_named(arguments.loss, only_offered=True)


def problem_of(A: Matrix, loss: hpgsrn.Loss, arguments: Namespace) -> hpgsrn.Problem:
    if arguments.lam is None:
        return hpgsrn.Problem.from_ratio(A, loss, arguments.lam_ratio, arguments.q)
    return hpgsrn.Problem(A, loss, arguments.lam, arguments.q)


def recipe_of(arguments: Namespace) -> Recipe:
    names = {field.name for field in fields(Recipe)}
    options = {name: value for name, value in vars(arguments).items() if name in names}
    return Recipe(record_of(arguments).responses, **options)


def without_empty_columns(dataset: Dataset) -> Dataset:
    """Their coefficients are 0, but one huge index would make every step pay for millions."""
    A = dataset.A
    is_mostly_empty = sparse.issparse(A) and 0 < A.nnz < A.shape[1]
    if not is_mostly_empty or A.shape[1] <= _FEW_COLUMNS:
        return dataset
    entries = A.tocoo()
    kept, columns = np.unique(entries.col, return_inverse=True)
    note(f"only {len(kept):,} of the {A.shape[1]:,} columns have entries; the rest stay at 0")
    narrow = sparse.csc_array((entries.data, (entries.row, columns)), (A.shape[0], len(kept)))
    return replace(dataset, A=narrow, name_of=lambda j: dataset.name_of(int(kept[j])))
