"""Of the ways to read a table, the one that explains it is taken, or the user is asked."""

import numpy as np
import pytest

from hpgsrn import InputError
from hpgsrn.numerics.storage import dense
from hpgsrn_readers.recipe import Recipe


@pytest.fixture
def read(tmp_path):
    def load(text, responses="reals", **options):
        (tmp_path / "data").write_text(text, encoding="utf-8")
        return Recipe(responses, tmp_path / "data", **options).load()

    return load


def numbers(dataset):
    return np.c_[dense(dataset.A), dataset.response].tolist()


def rows_of(table, label="s"):
    return "".join(f"{label},{','.join(map(repr, row))}\n" for row in np.asarray(table).tolist())


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("day weight\n3 263,5\n4 268,5\n", {}),
        ("day weight\n3 263,5\n4 268,5\n", {"decimal": "comma", "header": "yes"}),
        ("3 263,5\n4 268,5\n", {"decimal": "comma"}),
        ("Growth, 2024\nday;weight, g\n3;263,5\n4;268,5\n", {}),
        ("day,codes,weight\n3,1;7,263.5\n4,2;7,268.5\n", {"ignore": ["codes"]}),
        ("day,note,weight\n3,a\tb,263.5\n4,c,268.5\n", {"ignore": ["note"]}),
        ("3,a|b,263.5\n4,c|d,268.5\n", {"ignore": ["2"]}),
        ("day|name|weight\n3|Doe, J|263.5\n4|Roe, K|268.5\n", {"ignore": ["name"]}),
        ("3|2024-01-01 10:00|263.5\n4|2024-01-02 10:00|268.5\n", {"ignore": ["2"]}),
        ('day  weight  name\n3  263.5\t"a b"\n4  268.5\t"c d"\n', {"ignore": ["name"]}),
        ("sample id\tday\tweight\nsample 1\t3\t263.5\nsample 2\t4\t268.5\n", {"ignore": ["1"]}),
        ("3\t1;2\t263.5\n4\t2;5\t268.5\n", {"ignore": ["2"]}),
        ("3, 263.5\n4, 268.5\n", {}),
        ("3\t1 Elm St, Apt 2\t263.5\n4\t7 Oak St, Apt 5\t268.5\n", {"ignore": ["2"]}),
        ("pay\tday\tweight\n1\xa0994\t3\t263,5\n2\xa0003\t4\t268,5\n", {"ignore": ["pay"]}),
        ("Growth, in spring\n\nday,weight\n3,263.5\n4,268.5\n", {}),
        ("day,weight\n# g\n3,263.5\n# 9,999\n4,268.5\n#done\n", {}),
        ("# day weight\n# in grams, dry\n3 263.5\n4 268.5\n# the end\n", {}),
        ("id,day,weight\n#1,3,263.5\n# a remark\n#2,4,268.5\n", {"ignore": ["id"]}),
        ("id,day,weight\n#REF!,3,263.5\nb,4,268.5\n", {"ignore": ["id"]}),
        ("day,weight\n#N/A,1\n3,263.5\n4,268.5\n", {"drop_incomplete": True}),
    ],
    ids=ascii,
)
def test_the_reading_that_explains_the_file_is_taken(read, text, options):
    assert numbers(read(text, **options)) == [[3, 263.5], [4, 268.5]]


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("3 263,5\n4 268,5\n", {}, "--delimiter comma .*, or --delimiter space"),
        ("3\t1 Elm St 2\t5\n4\t7 Oak St 5\t6\n", {"one_hot": True}, "tab .*, or --delimiter space"),
        ("a,codes,y\n1,3\t4,2\n5,6\t7,8\n", {}, "--delimiter tab .*, or --delimiter comma"),
        ("net pay,kids\n3 263,5\n4 268,5\n", {}, "--delimiter comma .*, or --delimiter space"),
        ("day weight\n3 263,5\n4 268,5\n", {"decimal": "point"}, "--delimiter"),
        ("1,5,2,5\n3,5,4,5\n", {"decimal": "comma"}, "mark decimals too; give --delimiter"),
        ("id,a,y\np,1,2\n#q,3,4\nr,5,7\n", {"ignore": ["id"]}, "line 3 may be a comment or a row"),
        ("1 2\n3 4 # checked\n5 7\n", {}, "a comment needs a line of its own"),
        ("a\tb\ty\n1\t2\t3\n4\t5\n7\t8\t9\n", {}, "line 3: 2 cells"),
    ],
    ids=ascii,
)
def test_a_file_that_no_one_reading_explains_is_refused(read, text, options, message):
    with pytest.raises(InputError, match=message):
        read(text, **options)


def test_one_column_with_decimal_commas_is_not_two(read, tmp_path):
    (tmp_path / "y").write_text("7\n8\n")
    with pytest.raises(InputError, match="--delimiter"):
        read("weight\n1,5\n2,5\n", labels=tmp_path / "y")
    dataset = read("weight\n1,5\n2,5\n", labels=tmp_path / "y", decimal="comma")
    assert numbers(dataset) == [[1.5, 7], [2.5, 8]]


@pytest.mark.parametrize(
    ("labels", "expected"),
    [
        ("1,5\n1 002,5\n", [1.5, 1002.5]),
        ("y\n1,5\n2\n", [1.5, 2]),
        ("id;y\n1;1,234\n2;2,345\n", [1.234, 2.345]),
        ("id\ty\n1\t1.234\n2\t2.345\n", [1234, 2345]),
        ("y\n1.5\n2.345\n", [1.5, 2.345]),
        ("id,y\n1,5\n2,7\n", [5, 7]),
    ],
    ids=ascii,
)
def test_the_decimal_mark_holds_for_labels_unless_they_refute_it(read, tmp_path, labels, expected):
    (tmp_path / "y").write_text(labels)
    dataset = read("a;b\n1;2\n3;5\n", labels=tmp_path / "y", decimal="comma")
    assert dataset.response.tolist() == expected


@pytest.mark.parametrize("labels", ["1\n-999.0\n", "y\n1\n-999\n", "id,y\n1,1\n2,-999\n"])
def test_what_is_missing_is_no_label(read, tmp_path, labels):
    (tmp_path / "y").write_text(labels)
    with pytest.raises(InputError, match=r"label.*missing"):
        read("a;b\n1;2\n3;5\n", labels=tmp_path / "y", missing=["-999"])


def test_a_point_that_could_group_thousands_is_noted(read):
    assert "'2.014' is 2.014 or 2014; the first" in " ".join(read("1\t2.014\n2\t1.990\n").notes)


def test_plus_and_minus_are_classes(read):
    for text in ("a,y\n1,+\n2,-\n3,-\n", "+ 1:1\n- 1:2\n- 1:3\n"):
        assert read(text, "signs").response.tolist() == ["+", "-", "-"]


def test_na_in_quotes_is_a_word_where_gaps_have_none(read):
    options = {"one_hot": True, "drop_incomplete": True}
    as_r_writes = read('"k","y"\n"NA",1\nNA,2\n"EU",3\n"EU","NA"\n', **options)
    assert (numbers(as_r_writes), as_r_writes.name_of(1)) == ([[0, 1, 1], [1, 0, 3]], "k=NA")
    assert numbers(read('"k","y"\n"NA","1"\n"EU","3"\n', **options)) == [[1, 3]]


def test_the_user_says_what_is_missing(read):
    text = "k,a,y\nNA,1,2\nEU,-999.0,3\nnone,4,5\nEU,,6\nEU,7,8\n"
    dataset = read(text, one_hot=True, drop_incomplete=True, missing=["-999", "None"])
    assert numbers(dataset) == [[1, 0, 1, 2], [7, 1, 0, 8]]
    with pytest.raises(InputError, match="'NA' is not a finite number"):
        read("a,y\n1,2\nNA,3\n4,5\n", drop_incomplete=True, missing=["?"])


def test_a_space_may_follow_libsvms_colon(read):
    assert numbers(read("1 1: 2 2: .5\n-1 2:\t3\n")) == [[2, 0.5, 1], [0, 3, -1]]
    with pytest.raises(InputError, match="index 1: the value is missing"):
        read("1 1:2\n1 1: 2:3\n")


SHOPS = np.array([[10 + i * 7 % 23, 1 + i * 5 % 9, 230 + i * 7 % 23 * 3] for i in range(300)])
FEW, REST = SHOPS[:8], SHOPS[8:20]


@pytest.mark.parametrize(
    ("parts", "line"),
    [
        ([FEW, [FEW.sum(0)]], 9),
        ([[FEW.sum(0)], FEW], 1),
        ([SHOPS[:150], [SHOPS.sum(0)], SHOPS[150:]], 151),
        ([FEW, [FEW.sum(0)], REST, [REST.sum(0)]], 9),
        ([[FEW.sum(0)], FEW, [REST.sum(0)], REST, [SHOPS[:20].sum(0)]], 1),
        ([REST, [[REST[:, 0].mean(), *REST[:, 1:].sum(0)]]], 13),
        ([(REST / 7).round(1), [(REST / 7).sum(0).round(1)]], 13),
        ([REST - 18.37, [(REST - 18.37).sum(0)]], 13),
        ([FEW, REST, [REST.sum(0)], SHOPS[20:]], 21),
        ([FEW, [REST.sum(0)], REST, SHOPS[20:]], 9),
        ([FEW, [FEW.mean(0), FEW.max(0), FEW.sum(0)]], 11),
        ([FEW, [FEW.sum(0) + np.array([2, 1, -1])]], 9),
    ],
    ids=[
        "last",
        "first",
        "middle",
        "subtotals",
        "subtotals-first",
        "with-a-mean",
        "rounded",
        "signed",
        "lone-subtotal",
        "lone-subtotal-first",
        "below-a-mean",
        "rounded-to-few-digits",
    ],
)
def test_totals_are_known_by_their_arithmetic(read, parts, line):
    table = np.vstack(parts)
    with pytest.raises(InputError, match=f"line {line} is a row of totals.*--keep-totals"):
        read(rows_of(table), ignore=["1"])
    assert numbers(read(rows_of(table), ignore=["1"], keep_totals=True)) == table.tolist()


@pytest.mark.parametrize(
    "table",
    [
        [[1, 2], [2, 5], [3, 7]],
        np.outer(range(1, 31), [1, 3.7, 12.35, 0.21]),
        np.outer([7, 12, 4, 23], [1.19, 3.7, 12.35, 0.21]),
        np.c_[2 ** np.arange(25), 3 * 2 ** np.arange(25)],
        [[1.2345, 6.789], [-1.2345, -6.789], [0, 0], [1.2345, 6.789], [1.2345, 6.789]],
        np.vstack([np.eye(12), np.eye(12)]),
        (np.c_[[-1, 9, 9, 17, -14, 5], [3, -20, 7, 11, 2, 19]] / [24, 53]).round(6),
    ],
    ids=["few-digits", "counting", "proportional", "doubling", "repeated", "rare-words", "scaled"],
)
def test_samples_that_add_up_by_chance_or_design_are_kept(read, table):
    assert numbers(read(rows_of(table), ignore=["1"])) == np.asarray(table).tolist()
