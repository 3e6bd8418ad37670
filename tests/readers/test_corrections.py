"""Files that an earlier release misread. Its stored traces still get the numbers it read."""

import hashlib
import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from hpgsrn import InputError
from hpgsrn.numerics.storage import dense
from hpgsrn_checks.oracle.traces import writer
from hpgsrn_readers.recipe import Recipe
from hpgsrn_readers.tables import parsing

CASES = Path(__file__).parent / "cases"
ROOMS = "a,rooms,y\n" + "6.096,hall,1.328\n1.132,kitchen,7.506\n" * 10 + '1.974,"1,2",1.399\n'


@pytest.fixture
def recipe(tmp_path):
    def write(text, responses="reals", **options):
        (tmp_path / "data").write_text(text, encoding="utf-8")
        return Recipe(responses, tmp_path / "data", **options)

    return write


def as_stored_today(recipe):
    return replace(recipe, corrections=recipe.load().corrections).load(despite_doubts=True)


@pytest.mark.parametrize("cell", ['"1,2"', '"1,234"', "0.5"])
def test_a_text_column_does_not_decide_the_decimal_mark(recipe, cell):
    rooms = recipe(ROOMS.replace('"1,2"', cell), one_hot=True)
    for dataset in (rooms.load(), as_stored_today(rooms)):
        assert (dense(dataset.A)[0, 0], dataset.response[0]) == (6.096, 1.328)


def test_nor_does_it_decide_against_a_comma(recipe):
    text = "version;a;y\n1.5;1,234;2\n" + "beta;2,5;3\n" * 3
    assert dense(recipe(text, one_hot=True).load().A)[0, 0] == 1.234


@pytest.mark.parametrize(
    "text",
    [
        ROOMS.replace("hall", "1").replace("kitchen", "2"),
        "a;y\n" + "6,096;1\n" * 10 + "1.5;2\n",
    ],
)
def test_a_stray_number_does_not_multiply_the_rest_by_1000(recipe, text):
    with pytest.raises(InputError, match=r"6096.*--decimal"):
        recipe(text).load()
    assert recipe(text).load(despite_doubts=True).A[0, 0] == 6096


def test_thousands_are_grouped_where_the_mark_is_well_shown(recipe):
    assert recipe("a;y\n" + "6.096;1,5\n" * 20).load().A[0, 0] == 6096


def test_traces_of_either_reading_verify(cli):
    # Only a matrix of over 10,000 entries is referred to, and not copied into the trace.
    Path("rooms.csv").write_text(ROOMS + "2.405,hall,5.332\n" * 2600)
    words = "solve rooms.csv --loss least-squares --one-hot --lam 1 --max-iterations 2"
    cli(words, "--trace new.jsonl")
    # The earlier release took the comma for the mark unasked.
    cli(words, "--trace old.jsonl --decimal comma")
    header, *steps = map(json.loads, Path("old.jsonl").read_text().splitlines())
    digest = hashlib.sha256(Path("rooms.csv").read_bytes()).hexdigest()
    header["source"] = {"data": {"path": "rooms.csv", "sha256": digest}, "one_hot": True}
    Path("old.jsonl").write_text("\n".join(map(json.dumps, [header, *steps])))
    assert [trace["ok"] for trace in cli("verify . --json").json["traces"]] == [True, True]


@pytest.fixture
def blocks_of_sixty_rows(monkeypatch):
    monkeypatch.setattr(parsing, "_BLOCK_CELLS", 1)
    monkeypatch.setattr(parsing, "_FEWEST_BLOCK_ROWS", 60)


@pytest.mark.parametrize("numbers", [59, 60, 61])
@pytest.mark.parametrize("truths", ["True,1\nfalse,2\n", "NA,1\nTRUE,2\n"])
def test_true_among_numbers_is_refused_wherever_a_block_ends(
    recipe, blocks_of_sixty_rows, numbers, truths
):
    with pytest.raises(InputError, match=r"(?i)column 'a': 'true' is not a finite number"):
        recipe("a,y\n" + "2.5,1\n" * numbers + truths, drop_incomplete=True).load()


def test_truths_that_start_with_a_block_are_noted(recipe, blocks_of_sixty_rows):
    dataset = recipe("a,y\n" + "0,1\n" * 60 + "True,2\n" * 70).load()
    assert dataset.A.sum() == 70
    assert "True and False are 1 and 0 in 'a'" in dataset.notes


def test_a_stored_trace_keeps_its_true_among_numbers(recipe, blocks_of_sixty_rows):
    stored = recipe("a,y\n" + "2.5,1\n" * 60 + "True,2\n").load(despite_doubts=True)
    assert stored.A[-2:, 0].tolist() == [2.5, 1]


def test_two_unicode_forms_are_one_value():
    shops = Recipe("reals", CASES / "two_accents.csv", one_hot=True)
    for dataset in (shops.load(), as_stored_today(shops)):
        assert [dataset.name_of(j) for j in (1, 2)] == ["shop=caf\xe9", "shop=kiosk"]
        assert dense(dataset.A)[:, 1:].tolist() == [[1, 0], [0, 1]] * 6
    assert shops.load(despite_doubts=True).A.shape == (12, 4)


@pytest.mark.parametrize("row", ["1,{}\n", "{} 1:1\n"])
def test_two_unicode_forms_are_one_class(recipe, row):
    text = "".join(map(row.format, ["tea", "caf\xe9", "cafe\u0301", "tea"]))
    assert recipe(text, "signs").load().response.tolist() == ["tea", "caf\xe9", "caf\xe9", "tea"]


def test_a_column_is_found_by_either_form_of_its_name(recipe):
    assert recipe("cafe\u0301,a\n1,2\n3,4\n", target="caf\xe9").load().response.tolist() == [1, 3]


def test_a_cut_symmetric_array_is_refused():
    cut = Recipe("reals", CASES / "cut_symmetric.mtx", labels=CASES / "cut_symmetric_rhs.txt")
    with pytest.raises(InputError, match="16 entries where a symmetric 8 x 8 array has 36"):
        cut.load()


@pytest.mark.parametrize(
    ("kind", "body", "message"),
    [
        ("array real skew-symmetric", "3 3\n1\n2", "cut off"),
        ("array real hermitian", "2 2\n1\n2", "cut off"),
        ("array real symmetric", "3 2\n1\n2\n3\n4\n5", "not square"),
        ("coordinate real symmetric", "3 2 1\n1 1 5", "not square"),
    ],
)
def test_a_triangle_must_be_whole_and_square(recipe, kind, body, message):
    with pytest.raises(InputError, match=message):
        recipe(f"%%MatrixMarket matrix {kind}\n{body}\n", target="1").load()


@pytest.mark.parametrize(
    ("symmetry", "body", "expected"),
    [("symmetric", "1\n2\n\n3", [[1, 2], [2, 3]]), ("skew-symmetric", "2", [[0, -2], [2, 0]])],
)
def test_a_whole_triangle_is_mirrored(recipe, symmetry, body, expected):
    text = f"%%MatrixMarket matrix array real {symmetry}\n2 2\n{body}\n"
    dataset = recipe(text, target="2").load()
    assert np.c_[dataset.A, dataset.response].tolist() == expected


MISREAD = Path(__file__).parents[1] / "samples" / "misread"


def test_traces_that_an_earlier_release_made_of_misread_files_verify(cli):
    """Its writer was told to refer to these small files, as it does to large ones."""
    assert [trace["ok"] for trace in cli("verify --json", MISREAD).json["traces"]] == [True] * 5


@pytest.mark.parametrize(
    ("name", "options", "corrections"),
    [
        ("spaces.txt", "", ["delimiter"]),
        ("comment.csv", "--ignore shop", ["comments"]),
        ("regions.csv", "--one-hot", ["not-missing"]),
        ("regions.csv", "--one-hot --missing EU --drop-incomplete", None),
        ("totals.csv", "--ignore shop --keep-totals", None),
    ],
)
def test_new_traces_of_those_files_verify(cli, monkeypatch, name, options, corrections):
    monkeypatch.setattr(writer, "LARGEST_INLINE", 0)
    words = "--loss least-squares --lam 1 --max-iterations 2 --trace t.jsonl"
    cli("solve", MISREAD / name, words, options)
    header = json.loads(Path("t.jsonl").read_text().splitlines()[0])
    assert header["source"].get("corrections") == corrections
    assert cli("verify t.jsonl").status == 0


def test_a_stored_trace_keeps_its_table_of_labels(recipe, tmp_path):
    (tmp_path / "y").write_text("id,y\n1,5\n# 2,6\n3,7\n")
    stored = recipe("a\n1\n2\n3\n", labels=tmp_path / "y")
    assert stored.load(despite_doubts=True).response.tolist() == [5, 6, 7]


def test_a_stored_trace_keeps_the_decimal_point_of_its_labels(recipe, tmp_path):
    (tmp_path / "y").write_text("1.234\n2.345\n")
    stored = recipe("a;b\n1;2\n3;5\n", labels=tmp_path / "y", decimal="comma")
    assert stored.load(despite_doubts=True).response.tolist() == [1.234, 2.345]
    assert stored.load().corrections == ("decimal-mark",)
