"""A sparse matrix with damaged indices is refused before SciPy or a solver can follow them."""

import pickle

import numpy as np
import pytest
from scipy import sparse

from hpgsrn import InputError, LeastSquares, Problem

DENSE = np.array([[1.0, 0, 2], [0, 3, 0]])
FORMATS = ["csc", "csr", "bsr", "coo", "dok", "lil", "dia"]
LOSS = LeastSquares([1, 2])


def lists(*rows):
    array = np.empty(len(rows), dtype=object)
    for i, row in enumerate(rows):
        array[i] = row
    return array


def refusal(A):
    with pytest.raises(InputError, match=r"^A is not a valid sparse matrix: ") as caught:
        Problem(A, LOSS, 1)
    return str(caught.value).partition(": ")[2]


@pytest.mark.parametrize(
    ("format", "attribute", "value", "cause"),
    [
        ("csc", "indices", [1, 2, 1], "it has the row index 2, outside 0 to 1"),
        ("csc", "indices", [0, 1, 2], "it has the row index 2, outside 0 to 1"),
        ("csc", "indices", [0, -1, 0], "it has the row index -1, outside 0 to 1"),
        ("csc", "indices", [0, 1], "it has 2 indices, but data of shape (3,)"),
        ("csc", "indices", [0, 0.5, 0], "indices must be a 1-D array of integers"),
        ("csc", "indptr", [[0, 1, 2, 3]], "indptr must be a 1-D array of integers"),
        ("csc", "indptr", [0, 1, 3], "indptr has 3 entries where 4 are needed"),
        ("csc", "indptr", [1, 1, 2, 3], "indptr must start at 0 and never fall"),
        ("csc", "indptr", [0, 10**9, 2, 3], "indptr must start at 0 and never fall"),
        ("csc", "indptr", [0, 1, 2, 4], "indptr ends at 4, but there are 3 indices"),
        ("csc", "data", [[1], [3], [2]], "it has 3 indices, but data of shape (3, 1)"),
        ("csr", "indices", [0, 10**9, 1], "it has the column index 1000000000, outside 0 to 2"),
        ("csr", "indptr", [0, -9, 3], "indptr must start at 0 and never fall"),
        ("bsr", "indices", [0, 3, 1], "it has the block column index 3, outside 0 to 2"),
        ("bsr", "data", np.ones((3, 1, 3)), "it has the block column index 2, outside 0 to 0"),
        ("bsr", "data", np.ones((3, 2, 1)), "indptr has 3 entries where 2 are needed"),
        ("bsr", "data", np.ones((3, 1, 2)), "blocks of shape (1, 2) do not tile the shape (2, 3)"),
        ("bsr", "data", np.ones((3, 1, 0)), "blocks of shape (1, 0) do not tile the shape (2, 3)"),
        ("bsr", "data", np.ones((3, 1)), "blocks of shape (1,) do not tile the shape (2, 3)"),
        ("coo", "row", [0, 0, 2], "it has the row index 2, outside 0 to 1"),
        ("coo", "col", [0, -(10**9), 1], "it has the column index -1000000000, outside 0 to 2"),
        ("coo", "col", [0, 2], "it has 2 column indices, but data of shape (3,)"),
        ("dok", "_dict", {(0, 3): 1.0}, "it has the column index 3, outside 0 to 2"),
        ("lil", "rows", lists([0, 3], [1]), "it has the column index 3, outside 0 to 2"),
        ("lil", "rows", lists([0, 1.5], [1]), "the column indices must be a 1-D array of integers"),
        ("dia", "offsets", [0, 1, 2], "it has 3 offsets, but data of shape (2, 3)"),
        ("dia", "data", [1, 2], "it has 2 offsets, but data of shape (2,)"),
        ("dia", "offsets", [0, 0], "an offset is repeated"),
    ],
)
@pytest.mark.parametrize("kind", [sparse.coo_array, sparse.coo_matrix])
def test_damage_is_named(kind, format, attribute, value, cause):
    A = kind(DENSE).asformat(format)
    setattr(A, attribute, value if isinstance(value, dict) else np.array(value))
    assert refusal(A) == cause


@pytest.mark.parametrize(
    ("rows", "data"), [(lists([0], [1]), lists([1, 2], [3])), (lists([0]), lists([1]))]
)
def test_lists_of_other_lengths(rows, data):
    A = sparse.lil_array(DENSE)
    A.rows, A.data = rows, data
    assert refusal(A) == "each row needs a list of columns and a list of values, of one length"


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize("dense", [DENSE, 0 * DENSE, DENSE[:, :1]])
def test_a_sound_matrix_is_accepted_and_left_alone(format, dense):
    A = sparse.coo_array(dense).asformat(format)
    before = pickle.dumps(getattr(A, "data", None))
    assert (Problem(A, LOSS, 1).A.toarray() == dense).all()
    assert pickle.dumps(getattr(A, "data", None)) == before


def test_room_past_the_last_entry_is_ignored():
    A = sparse.csc_array(DENSE)
    A.indices, A.data = np.append(A.indices, 99), np.append(A.data, np.nan)
    assert (Problem(A, LOSS, 1).A.toarray() == DENSE).all()
