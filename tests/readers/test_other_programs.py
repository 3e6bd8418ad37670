"""Tables as R and pandas write them, and a response in a second file."""

import numpy as np
import pandas as pd
import pytest

from hpgsrn import InputError
from hpgsrn_readers.recipe import Recipe

A, B = [[1.5, 2], [3, 4], [5, 6], [7, 9]], [10, 20, 30, 40]


@pytest.fixture
def read(tmp_path):
    def load(table, labels=None, responses="reals", **options):
        (tmp_path / "X.csv").write_text(table)
        if labels is not None:
            (tmp_path / "y.csv").write_text(labels)
            options["labels"] = tmp_path / "y.csv"
        return Recipe(responses, tmp_path / "X.csv", **options).load()

    return load


def contents(dataset):
    return dataset.A.tolist(), dataset.response.tolist()


@pytest.mark.parametrize(
    ("index", "columns"),
    [
        (None, list("aby")),
        (None, None),
        (None, [0, 1, "y"]),
        ([7, 2, 9, 0], list("aby")),
        ([0, 1, 2, 0], list("aby")),
        (list("pqrs"), list("aby")),
        (pd.date_range("2024-01-01", periods=4), list("aby")),
    ],
)
def test_the_index_that_pandas_writes_is_left_out(read, index, columns):
    dataset = read(pd.DataFrame(np.c_[A, B], index, columns).to_csv())
    assert contents(dataset) == (A, B)
    assert "row names" in dataset.notes[1]


@pytest.mark.parametrize("row_names", ["1 2 3 4", "3 3.1 8 2", "Fiat Honda Lotus Volvo"])
@pytest.mark.parametrize(("delimiter", "mark"), [",.", ";,"])
def test_the_row_names_that_r_writes_are_left_out(read, row_names, delimiter, mark):
    rows = [['""', '"a"', '"b"', '"y"']]
    for name, row, b in zip(row_names.split(), A, B, strict=True):
        rows.append([f'"{name}"', *(str(number).replace(".", mark) for number in [*row, b])])
    assert contents(read("\n".join(map(delimiter.join, rows)))) == (A, B)


@pytest.mark.parametrize("column", [[0.5, 1.5, 2.5, 3.5], [0, 1, 1, 0], list("ppqq")])
def test_an_unnamed_feature_is_not_taken_for_row_names(read, column):
    with pytest.raises(InputError, match="column 1 has no name"):
        read(pd.DataFrame(np.c_[A, B], column, list("aby")).to_csv())


FEATURES = pd.DataFrame(A, columns=["a", "b"]).to_csv()


@pytest.mark.parametrize(
    ("labels", "options"),
    [
        ("10\n20\n30\n40\n", {}),
        ("10, 20, 30, 40", {}),
        ('"y"\n10\n20\n30\n40\n', {"target": "y"}),
        (pd.Series(B).to_csv(), {}),
        ("Outcomes\nid,y\n1,10\n2,20\n,\n3,30\n4,40\n", {}),
        ('"","x"\n"1",10\n"2",20\n"3",30\n"4",40\n', {}),
        ("id;y;note\np;10;\nq;20;ok\nr;30;\ns;40;\n", {"target": "y"}),
    ],
)
def test_labels_beside_a_table(read, labels, options):
    assert contents(read(FEATURES, labels, **options)) == (A, B)


def test_a_row_that_is_dropped_takes_its_label_along(read):
    table, labels = "a,b\n1,1\n?,2\n3,3\n", "state\nill\nill\nwell\n"
    dataset = read(table, labels, "signs", drop_incomplete=True)
    assert contents(dataset) == ([[1, 1], [3, 3]], ["ill", "well"])


@pytest.mark.parametrize(
    ("labels", "message"),
    [
        ("10\n20\n30\n", "no response for the 4 rows of X.csv"),
        ("0\n10\n20\n30\n40\n", "no response for the 4 rows"),
        ("1,10\n2,20\n3,30\n4,40\n5,50\n", "5 labels for the 4 rows"),
        ("y\n10\n2,5\n30\n40\n", "line 3: '2,5' is not"),
        ("id,y\n1,10\n2,\n3,30\n4,40\n", "line 3: the label is missing"),
    ],
)
def test_labels_that_do_not_fit_are_refused(read, labels, message):
    with pytest.raises(InputError, match=message):
        read(FEATURES, labels)
