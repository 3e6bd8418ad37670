import re
from importlib.metadata import version
from pathlib import Path
from types import SimpleNamespace

import pytest

import hpgsrn
from hpgsrn_checks.claims.paper import THE_SIX
from hpgsrn_checks.claims.registry import STATEMENTS
from hpgsrn_checks.claims.summary import by_statement

DIABETES = "--dataset diabetes --loss least-squares --lam-ratio 1e-1"


def test_check_prints_a_table_and_json(cli):
    assert re.search(r"lemma-2\.3 +holds +\d+ +1\.000 +Every", cli("check --claim lemma-2.3").out)
    ran = cli("check --claim erratum-9 --claim lemma-2.3 --seed 5 --json")
    verdicts = {claim["id"]: claim["verdict"] for claim in ran.json["claims"]}
    assert (ran.status, verdicts) == (0, {"lemma-2.3": "holds", "erratum-9-columns": "refuted"})
    assert set(ran.json["claims"][0]["parts"][0]) == {"name", "cases", "ratio"}


def test_check_fails_on_an_unexpected_verdict(cli, monkeypatch):
    monkeypatch.setattr(hpgsrn, "prox", lambda y, weight, q: y)
    ran = cli("check --claim lemma-2.2-attained")
    assert ran.status == 1
    assert "1 NOT as expected" in ran.out


def test_the_six_come_first_and_parts_stay_folded_until_asked_for(cli, table):
    out = cli("check --data", table).out
    lines = [line.split("  ")[0] for line in out.splitlines() if not line.startswith(" ")]
    assert lines[1:5] == list(THE_SIX)[1:5]  # The other two are not about runs.
    assert "lemma-4.1" in lines
    assert "-printed" not in out
    assert "set aside" in cli("check --parts --data", table).out.split("All as expected")[0]


def test_a_statement_in_items_is_counted_by_them_and_not_by_its_witness():
    cases = {"lemma-3.5-i": 90, "lemma-3.5-ii": 70, "lemma-3.5-attained": 1}
    outcomes = [SimpleNamespace(id=id, cases=count) for id, count in cases.items()]
    assert [group.cases for group in by_statement(outcomes).values()] == [70]


def test_a_limit_claim_on_data_reports_the_run(cli):
    ran = cli("check --claim lemma-4.5 --json", DIABETES)
    assert [claim["verdict"] for claim in ran.json["claims"]] == ["holds"]
    assert ran.json["run"]["order"] == pytest.approx(1.5, abs=0.02)
    assert ran.json["run"]["certificate"]["ok"]


@pytest.mark.parametrize(
    ("words", "status", "text"),
    [
        ("--method authors-variant", 0, "lemma-3.5-iii: holds"),
        ("--theta 2", 1, "lemma-3.5-iii: refuted"),
        ("--method mine:iterate", 0, "lemma-3.5-iii: holds"),
        ("--method nowhere:iterate", 2, "cannot load"),
        ("--method fastest", 2, "authors-variant"),
    ],
)
def test_the_claims_can_be_put_to_another_method(cli, words, status, text):
    Path("mine.py").write_text("from hpgsrn_checks import Variant\niterate = Variant()")
    ran = cli(
        "check --claim lemma-3.5-iii --dataset diabetes --loss least-squares --lam-ratio 1e-3",
        words,
    )
    assert (ran.status, text in ran.out + ran.err) == (status, True)


def test_the_report_is_self_contained_and_keeps_a_path_as_text(cli, table):
    Path("data.csv").rename(name := Path("<script>.csv"))
    ran = cli("check --loss least-squares --lam 1 --report r.html --json --data", name)
    page = Path("r.html").read_text(encoding="utf-8")
    assert ran.status == 0
    assert all(claim["id"] in page for claim in ran.json["claims"])
    assert "&lt;script&gt;.csv" in page
    assert "<script" not in page
    assert re.findall(r'(?:src|href)="(?!#|data:)', page) == []
    assert page.count("<img") == 5
    assert "breast cancer" not in page
    assert f"numpy {version('numpy')}" in page
    shown = re.findall(r'<article id="(.*)-statement"', page)
    assert shown == [statement.id for statement in STATEMENTS if statement.id in shown]


def test_the_default_report_has_mathematics_and_a_picture_beside_each_statement(cli):
    claims = "lemma-2.2-attained lemma-4.1-attained theorem-4.9-order example-1-algebra"
    cli("check --report r.html", *(f"--claim {claim}" for claim in claims.split()))
    articles = Path("r.html").read_text(encoding="utf-8").split("<article")[1:]
    assert [("<math" in text, text.count("<img")) for text in articles] == [
        (1, 1),
        (1, 1),
        (1, 2),
        (1, 1),
    ]
    assert "\\" not in re.sub("<pre>.*?</pre>", "", "".join(articles), flags=re.S)
