"""Files as other programs write them. Unless a test says otherwise, y = 2a − 3c on 12 rows."""

from pathlib import Path

import numpy as np
import pytest

from hpgsrn import InputError
from hpgsrn_readers.recipe import Recipe

CASES = Path(__file__).parent / "cases"


def recipe(name, responses="reals", **options):
    return Recipe(responses, CASES / name, **options)


def names_of(dataset):
    return [dataset.name_of(j) for j in range(dataset.A.shape[1])]


@pytest.mark.parametrize(
    ("name", "options", "names", "said"),
    [
        ("years.csv", {"header": "yes"}, "2019 2020 2021", "line 1 names the columns"),
        ("r_write_table.txt", {}, "a b c", "row names"),
        ("time_first.txt", {"ignore": ["time"]}, "a b c", "12 rows"),
        ("pandas_bool.csv", {}, "a b c flag", "True and False are 1 and 0 in 'flag'"),
        ("struct.mat", {}, "1 2 3", "the response is the variable Problem.b"),
        ("struct.mat", {"matrix": "Problem.A"}, "1 2 3", "Problem.A (12 x 3)"),
        ("one_matrix.mat", {"target": "4"}, "1 2 3", "column 4 of data"),
        ("names.npz", {"matrix": "X", "target": "y"}, "0 1 2", "X (12 x 3)"),
    ],
)
def test_it_is_read_and_the_choices_are_said(name, options, names, said):
    dataset = recipe(name, **options).load()
    assert (len(dataset.response), names_of(dataset)) == (12, names.split())
    assert dataset.response == pytest.approx(2 * dataset.A[:, 0] - 3 * dataset.A[:, 2])
    assert said in " ".join(dataset.notes)


@pytest.mark.parametrize(
    ("name", "options", "names"),
    [
        ("ascii.mat", {}, "1234"),
        ("savetxt_header.txt", {}, "abcd"),
        ("savetxt_header.txt", {"header": "yes"}, "abcd"),
        ("savetxt_header.txt", {"header": "no"}, "1234"),
    ],
)
def test_plain_numbers_are_read_as_numpy_reads_them(name, options, names):
    dataset = recipe(name, **options).load()
    assert (np.c_[dataset.A, dataset.response] == np.loadtxt(CASES / name)).all()
    assert names_of(dataset) == list(names)


@pytest.mark.parametrize("name", ["years.csv", "pandas_counts.csv"])
def test_a_first_row_of_numbers_is_said_to_be_data(name):
    assert "line 1 is data, not names (--header yes" in recipe(name).load().notes[0]


@pytest.mark.parametrize(
    ("name", "options", "message", "rows_of_the_guess"),
    [
        ("short_header.csv", {}, "line 1 has 4 names, but the rows have 6 cells", 12),
        ("short_header.csv", {"header": "yes"}, "4 names, but the rows have 6 cells", 11),
        ("stray_quotes.csv", {"ignore": ["note"]}, "line 3: a quote .* line 5", 3),
        ("cell_labels_and_id.mat", {"responses": "signs"}, r"istrain .*, y \(12 x 1.*--target", 12),
    ],
)
def test_a_doubtful_guess_is_refused_but_kept_for_stored_traces(
    name, options, message, rows_of_the_guess
):
    with pytest.raises(InputError, match=message):
        recipe(name, **options).load()
    assert len(recipe(name, **options).load(despite_doubts=True).response) == rows_of_the_guess


def test_labels_in_a_cell_array():
    dataset = recipe("cell_labels_and_id.mat", "signs", target="y").load()
    assert dataset.response.tolist()[:4] == ["well", "well", "ill", "well"]


def test_a_multilabel_file_is_called_that():
    with pytest.raises(InputError, match=r"line 3: .*multilabel"):
        recipe("multilabel.svm").load()
