"""An ordinary file reads as the clean one does; an ambiguous one is refused with the cause."""

import bz2
import csv
import gzip
import io

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from hpgsrn import InputError
from hpgsrn.numerics.storage import dense
from hpgsrn_readers.recipe import Recipe
from hpgsrn_readers.responses import as_kind, label_text, two_classes
from hpgsrn_readers.tables import parsing

A, B = [[1.5, -2], [0, 0], [0, 40.25]], [1, -1, 1]
LIBSVM = "1 1:1.5 2:-2\n-1\n1 2:40.25\n"
TABLE = "a,é,y\n1.5,-2,1\n0,0,-1\n0,40.25,1\n"
seeded = settings(derandomize=True, database=None, deadline=None, max_examples=150)


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    folder = tmp_path_factory.mktemp("files")

    def load(content, name="data", responses="reals", **options):
        (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return Recipe(responses, folder / name, **options).load()

    return load


def short_id(value):
    """Compressed bytes hold the time, and would give each process other test names."""
    return "bytes" if isinstance(value, bytes) else ascii(value)


def contents(dataset):
    names = [dataset.name_of(j) for j in range(dataset.A.shape[1])]
    return dense(dataset.A).tolist(), dataset.response.tolist(), names


@pytest.mark.parametrize(
    "content",
    [
        LIBSVM,
        "# made by hand\n+1 1:1.5 2:-2 # a: b\n\n-1 \n+1.0\t2:4.025E1",
        "1 qid:99999999999999999999999 1:1.5 2:-2\n-1 qid:2\n1 qid:2 2:40.25\n",
        "1 2:-2 1:1.5\n-1\n1 2:40.25\n",
        LIBSVM.replace("\n", "\r\n").encode("utf-8-sig"),
        LIBSVM.replace("\n", "\r"),
        LIBSVM.encode("utf-16"),
        gzip.compress(LIBSVM.encode()),
        bz2.compress(LIBSVM.encode()),
    ],
    ids=short_id,
)
def test_ordinary_libsvm(read, content):
    assert contents(read(content)) == (A, B, ["1", "2"])


def test_libsvm_keeps_the_files_own_indices(read):
    assert contents(read("1 0:1.5 1:-2\n-1\n1 1:40.25\n")) == (A, B, ["0", "1"])
    assert contents(read(LIBSVM, index_base=0)) == ([[0, *row] for row in A], B, ["0", "1", "2"])


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("1 2:1 1:1 2:3", "index 2 occurs 2 times"),
        ("1 1:nan", "index 1: the value is missing"),
        ("1 1:1,5", "'1,5' is not a finite number"),
        ("1 1:1e999", "too large"),
        ("1 1:1_0", "'1_0' is not a finite number"),
        ("1 50000001:1", "the limits are"),
        ("1 1:2 3", "'3' is not index:value"),
        ("1 -1:2", "'-1:2' is not index:value"),
        ("1:2 2:3", "where its label should be"),
        ("1,2 1:1", "'1,2' is not a finite number"),
        ("1 0:1", "--index-base is 1"),
        ("1 99999999999:1", "8,?000 GB|7,999 GB"),
        (f"1 {10**30}:1", "the limits are"),
    ],
)
def test_bad_libsvm_is_refused_with_its_line(read, line, message):
    with pytest.raises(InputError, match=f"line 3: .*({message})"):
        read(f"1 1:1\n\n{line}\n", index_base=1)


@pytest.mark.parametrize(
    "content",
    [
        TABLE,
        TABLE.replace(",", "\t"),
        TABLE.replace(",", "  "),
        TABLE.replace(",", ";").replace(".", ","),
        "sep=;\n" + TABLE.replace(",", ";"),
        "Results, 2024\n\n" + TABLE.replace(",", ";"),
        "Results,,\n,,\n" + TABLE.replace("\n0", "\n,,\n\n0"),
        TABLE.replace("\n", ",\r\n"),
        "Exported by,me\n" + TABLE,
        "# two words\n" + TABLE.replace(",", " "),
        "a,é,y,\np,1.5,-2,1,\nq,0,0,-1,\nr,0,40.25,1,\n",
        "".join(f",{line}\n" for line in TABLE.split()),
        '"a", "é", "y"\n"1,5", -2 ,1\n0,0,−1\n0,"40,25",+1\n',
        *(TABLE.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "cp1252")),
    ],
    ids=short_id,
)
def test_ordinary_tables(read, content):
    assert contents(read(content)) == (A, B, ["a", "é"])


def test_a_guessed_encoding_is_announced_and_can_be_set(read):
    assert "--encoding" in read(TABLE.encode("cp1252")).notes[0]
    assert read(TABLE.replace("é", "ж").encode("cp1251"), encoding="cp1251").name_of(1) == "ж"


def test_columns_are_picked_by_name_or_number(read):
    assert contents(read(TABLE.split("\n", 1)[1])) == (A, B, ["1", "2"])
    picked = [[1], [-1], [1]], [1.5, 0, 0], ["y"]
    assert contents(read(TABLE, target="a", ignore=["2"])) == picked


@pytest.mark.parametrize(
    ("content", "message", "settled_by"),
    [
        (
            "a;y\n1,234;2\n3,456;5\n",
            "line 2: '1,234' is 1234 or 1.234.*--decimal",
            {"decimal": "comma"},
        ),
        ("2019,2020,y\n1,2,3\n4,5,6\n", "row 1 may be names or data.*--header", {"header": "yes"}),
        ("0,1,2\n1.5,2,3\n4,5,6\n", "counts the columns.*--header", {"header": "no"}),
        (",a,y\n0.5,1,2\n1,3,4\n", "column 1 has no name.*--ignore 1", {"ignore": ["1"]}),
        ("id,a,y\np,1,2\nq,3,4\n", "row 2, column 'id'.*--ignore", {"ignore": ["id"]}),
    ],
)
def test_an_ambiguous_table_names_the_option_that_settles_it(read, content, message, settled_by):
    with pytest.raises(InputError, match=message):
        read(content)
    assert read(content, **settled_by).A.shape[0] >= 2


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("a,b,y\n1,2,3\n\n4,,6\n", "row 4, column 'b': the value is missing"),
        ("a,b,y\n1,2,3\n4,5,NA\n", "row 3, column 'y': the value is missing"),
        ("a,b,y\n1,2,3\n4,5 kg,6\n", "row 3, column 'b': '5 kg' is not"),
        ("a,b,y\n1,2,3\n4,inf,6\n", "row 3, column 'b': 'inf' is not"),
        ("1,,3\n4,5,6\n7,8,9\n", "row 1 .* column 2 the value is missing"),
        ("a,b,y\n1,2,3\n4,5\n7,8,9\n", "line 3: 2 cells"),
        ("a,b,y\n1,2,3\n4,5,6,7\n7,8,9\n", "line 3: 4 cells"),
        ("a;b;y\n1,5;2;3\n4.5;5;6\n", "row 3, column 'a': '4.5'"),
        ("a,y\n1.5,2,3\n4.5,5,6\n", "line 1 has 2 names, but the rows have 3 cells"),
        ('a,y,k\n1,2,"p\n3,4,q\n5,6,r\n', "line 2: a quote opens"),
        ('k,a,y\n",1,2\n",3,4\nr,5,6\n', "line 2: a quote opens"),
        ("# Created by Octave 9\n# name: X\n1 1 5\n2 2 6\n", "Octave's text format"),
        ("a,b,y\n", "no rows"),
        ("", "no rows"),
        (b"\x00\x01\x02\x03", "not text"),
        (gzip.compress(TABLE.encode())[:-9], "cannot read"),
    ],
    ids=short_id,
)
def test_a_bad_table_is_refused_with_its_place(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


MIXED = 'a,kind,y\n1, red ,2\n?,green,3\n4,"dark,\nblue",5\n6,,7\n8,red,9\n'


def test_one_refusal_names_all_that_a_table_needs(read):
    with pytest.raises(InputError, match=r"(?s)'kind'.*--one-hot.*--drop-incomplete.*2 of 5"):
        read(MIXED)
    dataset = read(MIXED, one_hot=True, drop_incomplete=True)
    names = ["a", "kind=dark,\nblue", "kind=red"]
    assert contents(dataset) == ([[1, 0, 1], [4, 1, 0], [8, 0, 1]], [2, 5, 9], names)
    assert "left out 2 of 5 rows as incomplete: lines 3, 6" in dataset.notes


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        (["1", "2", "3 kg"], "row 4, column 'a': '3 kg'"),
        (["$1", "$2", "$3"], "row 2, column 'a': '.1'"),
        (["(1.5)", "(2)", "3"], "row 2, column 'a'"),
        (["1,5", "2,5", "2,5"], "row 2, column 'a': '1,5'"),
    ],
)
def test_faulty_numbers_are_neither_categories_nor_gaps(read, cells, message):
    content = "a;y\n" + "".join(f"{cell};1\n" for cell in cells)
    with pytest.raises(InputError, match=message):
        read(content, one_hot=True, drop_incomplete=True, decimal="point")


def test_text_that_starts_below_the_sample(read):
    content = "a,k,y\n" + "1,,2\n" * 60 + "3,p,4\n5,P,6\n"
    dataset = read(content, one_hot=True, drop_incomplete=True)
    assert contents(dataset) == ([[3, 0, 1], [5, 1, 0]], [4, 6], ["a", "k=P", "k=p"])
    assert "look alike" in dataset.notes[-1]


def test_a_table_of_words_alone_keeps_its_first_row(read):
    dataset = read("x,e\nb,p\nx,p\nb,e\n", responses="signs", one_hot=True)
    assert contents(dataset) == ([[0, 1], [1, 0], [0, 1], [1, 0]], list("eppe"), ["1=b", "1=x"])


def test_a_row_of_totals_is_no_sample(read):
    with pytest.raises(InputError, match="line 4 is a row of totals"):
        read("k,a,y\np,1,2\nq,3,4\nTotal,4,6\n", ignore=["k"])
    assert len(read("k,a,y\np,1,2\nq,3,4\nTotal SA,9,1\n", ignore=["k"]).response) == 3


def test_skipped_rows_are_said(read):
    notes = read("Results\n" + TABLE + ",,\n").notes
    assert "skipped 1 row of empty cells" in notes
    assert "skipped what stands above line 2, as a title" in notes


def test_the_delimiter_can_be_set(read):
    assert contents(read("a é\ty\n1.5 -2\t1\n0 0\t-1\n0 40.25\t1\n", delimiter="space"))[0] == A


@pytest.fixture(params=["_by_numpy", "_by_pandas", "_by_cell"])
def each_parser(request, monkeypatch):
    """Blocks of seven rows, each offered to this parser first."""
    monkeypatch.setattr(parsing, "_BLOCK_CELLS", 1)
    monkeypatch.setattr(parsing, "_FEWEST_BLOCK_ROWS", 7)
    monkeypatch.setattr(parsing, "_WIDE", 0 if request.param == "_by_numpy" else 99)
    if request.param == "_by_cell":
        monkeypatch.setattr(parsing, "_by_pandas", lambda *_: None)


@pytest.mark.parametrize("gap", [",", "\t", "  ", "; "])
def test_every_parser_gives_the_nearest_float(read, each_parser, gap):
    rng = np.random.default_rng(0)
    cells = ["-0", "9007199254740993", "2.4703282292062328e-324", "1.7976931348623158e308"]
    cells += [f"{x:.25e}" for x in rng.normal(size=48) * 10.0 ** rng.integers(-30, 30, 48)]
    cells += map(repr, rng.normal(size=48).tolist())
    dataset = read("".join(gap.join([cell, '"a b"', "1\n"]) for cell in cells), ignore=["2"])
    assert dataset.A.tobytes() == np.array([*map(float, cells)]).tobytes()


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("1,2", "2 cells"),
        ("1,2,3,4", "4 cells"),
        ("1,inf,3", "'inf' is not"),
        ("1,nan,3", "missing"),
        ("1,1_0,3", "'1_0' is not"),
        ("1,1e,3", "'1e' is not"),
    ],
)
@pytest.mark.parametrize("line", [22, 25])
def test_every_parser_finds_a_fault_far_down(read, each_parser, row, message, line):
    with pytest.raises(InputError, match=f"(line|row) {line}.*{message}"):
        read("1.5,2,3\n" * (line - 1) + f"{row}\n" + "1,2,3\n" * 20, header="no")


def test_a_short_row_is_no_gap(read, each_parser):
    with pytest.raises(InputError, match="line 25: 2 cells"):
        read("1.5,2,3\n" * 24 + "1,2\n" + "1,2,3\n" * 20, ignore=["3"], drop_incomplete=True)


@pytest.mark.parametrize(("low", "high"), [("0", "1"), ("1", "2"), ("2", "10"), ("no", "yes")])
def test_two_labels_are_mapped_and_the_mapping_is_shown(read, low, high):
    for content in (f"1,{high}\n2,{low}\n3,{high}\n", f"{high} 1:1\n{low} 1:2\n{high} 1:3\n"):
        response = read(content, responses="signs").response
        assert list(as_kind(response, "signs")) == [1, -1, 1]
        assert [label_text(label).strip("'") for label in two_classes(response)] == [low, high]


@pytest.mark.parametrize("labels", ["111", "123", "abc"])
def test_one_class_or_three_are_refused(read, labels):
    dataset = read("".join(f"{label} 1:1\n" for label in labels), responses="signs")
    with pytest.raises(InputError, match="two classes"):
        as_kind(dataset.response, "signs")


@pytest.mark.parametrize("stray", [-1, 2.5])
def test_counts_are_whole_and_not_negative(stray):
    assert as_kind(np.array([0.0, 7]), "counts").tolist() == [0, 7]
    with pytest.raises(InputError, match=f"sample 2 is {stray}"):
        as_kind(np.array([0, stray]), "counts")


def test_an_option_for_another_format_is_refused(read):
    with pytest.raises(InputError, match="--target does not apply"):
        read(LIBSVM, target="y")


tables = arrays(
    float,
    st.tuples(st.integers(2, 5), st.integers(2, 4)),
    elements=st.floats(allow_nan=False, allow_infinity=False),
)


@seeded
@given(tables, st.randoms(use_true_random=False), st.sampled_from([" ", "\t", "  "]))
def test_libsvm_round_trip(read, table, random, gap):
    lines = []
    for label, *row in table.tolist():
        pairs = [f"{j}:{value!r}" for j, value in enumerate(row, 1)]
        lines.append(gap.join([repr(label), *random.sample(pairs, len(pairs))]))
    assert contents(read("\n".join(lines)))[:2] == (table[:, 1:].tolist(), table[:, 0].tolist())


@seeded
@given(tables, st.sampled_from(",;\t"), st.sampled_from(".,"), st.sampled_from([csv.QUOTE_ALL, 0]))
def test_a_table_is_read_exactly_or_not_at_all(read, table, delimiter, mark, quoting):
    text = io.StringIO()
    rows = [[repr(value).replace(".", mark) for value in row] for row in table.tolist()]
    names = [f"c {j}" for j in range(table.shape[1])]
    csv.writer(text, delimiter=delimiter, quoting=quoting).writerows([names, *rows])
    expected = table[:, :-1].tolist(), table[:, -1].tolist(), names[:-1]
    assert contents(read(text.getvalue(), decimal={".": "point", ",": "comma"}[mark])) == expected
    try:
        unaided = contents(read(text.getvalue()))
    except InputError as error:
        unaided = expected if "--decimal" in str(error) else error
    assert unaided == expected


@seeded
@given(st.text('01.,;:-e#" \t\nqa', max_size=40), st.sampled_from(["data", "data.csv"]))
def test_any_text_loads_as_finite_numbers_or_is_refused_by_name(read, text, name):
    try:
        outcome = np.isfinite(dense(read(text, name).A)).all()
    except InputError as error:
        outcome = name in str(error)
    assert outcome
