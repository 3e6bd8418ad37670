"""The harness itself: verdicts, parts, the search and the registry."""

import math
import re
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

import hpgsrn
from hpgsrn_checks import check
from hpgsrn_checks.claims.registry import CLAIMS, STATEMENTS, select
from hpgsrn_checks.harness.claim import Claim, Source, Undecided, given, known
from hpgsrn_checks.harness.comparison import at_most, equal
from hpgsrn_checks.harness.examiner import Examiner
from hpgsrn_checks.harness.outcome import Outcome, ratio_text
from hpgsrn_checks.questions import runner
from hpgsrn_checks.recompute.ball import Ball


def outcome_of(measure, *, about_code=False, **source):
    claim = Claim("no-number", "", "", "", Source(**source), measure, about_code)
    return Outcome(claim, Examiner([claim]).run(0)[claim.id])


def test_failed_hypotheses_do_not_count():
    cases = [{"n": n} for n in range(10)]
    outcome = outcome_of(lambda c: [at_most("", 1, 2)] if c["n"] < 3 else [], fixed=cases, enough=4)
    assert (outcome.verdict, outcome.cases, outcome.tally.not_applicable) == ("untested", 3, 7)


def test_each_case_left_out_has_its_reason_and_too_many_doubts_earn_no_verdict():
    def measure(case):
        given(case["n"] % 2, "n is even")
        yield at_most("", known(1 if case["n"] < 4 else None, "n is large"), 2)

    few, many = (outcome_of(measure, fixed=[{"n": n} for n in range(end)]) for end in (7, 11))
    assert (few.verdict, few.tally.set_aside, few.tally.undecided) == (
        "holds",
        {"n is even": 4},
        {"n is large": 1},
    )
    assert (many.verdict, many.cases, many.as_json()["undecided"]) == ("untested", 2, 3)


def test_a_tight_part_does_not_hide_a_loose_one():
    def measure(case):
        yield at_most("tight", case["n"], 4)
        if case["n"] == 1:
            yield from [at_most("loose", 1e-59, 1)] * 2

    outcome = outcome_of(measure, fixed=[{"n": 1}, {"n": 3}])
    assert outcome.as_json()["parts"] == [
        {"name": "tight", "cases": 2, "ratio": 0.75},
        {"name": "loose", "cases": 1, "ratio": 1e-59},
    ]
    ratios = 1e-59, 1e-4, 0.55, 1 - 1e-9, 1.02
    assert list(map(ratio_text, ratios)) == ["1e-59", "1e-4", "0.550", "1 − 1e-9", "1.020"]


def test_a_refuted_part_leaves_the_others_to_be_judged():
    def measure(case):
        yield at_most("false", 2, 1)
        yield at_most("true", case["n"], 4)

    claims = [
        Claim(id, "", "", "", Source(fixed=[{"n": 1}, {"n": 3}]), m)
        for id, m in (("a", measure), ("b", lambda case: []))
    ]
    parts = Examiner(claims).run(0)["a"].parts
    assert (parts["false"].ratio, parts["true"].ratio) == (2, 0.75)


def test_rounding_cannot_lend_a_ratio():
    assert at_most("", Ball(1, 0.05), 1).ratio == pytest.approx(0.95)


def test_a_violation_that_cannot_be_rerun_is_undecided():
    def too_large(subject):
        raise Undecided("too large")

    outcome = outcome_of(lambda case: [at_most("", 2, 1)], in_mpmath=too_large)
    assert (outcome.verdict, outcome.tally.undecided) == ("untested", {"too large": 1})


def test_a_pass_that_rounding_makes_meaningless_does_not_count():
    assert outcome_of(lambda case: [at_most("", Ball(2, 5), 1)]).verdict == "untested"


def test_the_tightest_case_is_kept():
    outcome = outcome_of(lambda c: [at_most("", c["n"], 10)], fixed=[{"n": n} for n in (1, 9, 5)])
    assert (outcome.slack, outcome.tally.tightest.case) == (0.1, {"n": 9})


@pytest.mark.parametrize(
    "bad", [at_most("", math.nan, 1), equal("", 1, 1.2, 0.1), at_most("", 2, 1)]
)
def test_violations_refute(bad):
    assert outcome_of(lambda case: [bad]).verdict == "refuted"


@pytest.mark.parametrize(
    ("in_mpmath", "about_code", "verdict", "settled"),
    [(0.5, False, "holds", 1), (3, False, "refuted", 0), (0.5, True, "refuted", 0)],
)
def test_a_violation_is_rerun_in_mpmath(in_mpmath, about_code, verdict, settled):
    outcome = outcome_of(
        lambda subject: [at_most("", subject["n"], 1)],
        about_code=about_code,
        fixed=[{"n": 2}],
        in_mpmath=lambda subject: {"n": in_mpmath},
    )
    assert (outcome.verdict, outcome.tally.settled_in_mpmath) == (verdict, settled)


def test_names_select_parts_but_not_neighbours():
    assert [c.id for c in select("lemma-3.5-i")] == ["lemma-3.5-i", "lemma-3.5-i-printed"]
    assert "lemma-4.11" not in [c.id for c in select("lemma-4.1")]
    with pytest.raises(hpgsrn.InputError, match=r"nearest are lemma-4\.4"):
        select("lemma4.4")
    with pytest.raises(hpgsrn.InputError, match=r"nearest are .*lemma-3\.5-ii"):
        select("curvature bound")


def test_former_ids_still_select_their_remarks():
    for name in ("erratum-2-stopping", "erratum-3-tie"):
        (outcome,) = check(name)
        assert (outcome.id, outcome.ok) == (name, True)
    assert [claim.id for claim in select("erratum-2")] == ["erratum-2-stopping"]
    assert {claim.expected for claim in select("erratum")} == {"refuted"}


def test_a_thorough_check_goes_on_until_it_has_its_steps(monkeypatch):
    source = replace(CLAIMS["lemma-4.4"].source, examples=5, fixed=())
    monkeypatch.setitem(CLAIMS, "lemma-4.4", replace(CLAIMS["lemma-4.4"], source=source))
    for name, value in {"STEPS": source, "THOROUGH_STEPS": 400, "THOROUGH_ROUNDS": 1}.items():
        monkeypatch.setattr(runner, name, value)
    monkeypatch.setattr(runner, "select", lambda names: [CLAIMS["lemma-4.4"]])
    (outcome,) = check(thorough=True)
    assert outcome.tally.seen >= 400


def test_steering_finds_what_drawing_alone_does_not():
    def cases(draw):
        return {name: draw.between(name, 0, 1, 9) for name in "abcd"}

    def measure(case):
        yield at_most("near the corner", sum(case.values()), 3.99)

    # A drawn case passes 3.99 with the probability 0.01⁴/24, so 4000 of them once in 600,000 tries.
    assert outcome_of(measure, fixed=(), strategy=cases, examples=4000).verdict == "refuted"


def test_a_seed_fixes_the_cases_whatever_else_is_imported(tmp_path):
    (tmp_path / "constants.py").write_text("NUMBERS = [317, 0.271, 1234]")
    script = (
        "import sys; from hpgsrn_checks import check;"
        "(found,) = check('lemma-2.2-printed', seed=3);"
        "print(found.as_json(), 'hypothesis' in sys.modules)"
    )
    same, other = (check("lemma-2.2-printed", seed=seed)[0] for seed in (3, 4))
    ran = subprocess.run(
        [sys.executable, "-c", f"import constants; {script}"],
        cwd=tmp_path,
        capture_output=True,
        text=True,
    )
    assert ran.stdout == f"{same.as_json()} False\n"
    assert same.as_json() != other.as_json()


def test_each_claim_has_its_own_title():
    assert len({claim.title for claim in CLAIMS.values()}) == len(CLAIMS)


def test_each_theorem_that_is_cited_is_stated_in_coq():
    stated = (Path(__file__).parents[2] / "checks/proofs/Statements.v").read_text(encoding="utf-8")
    cited = [theorem for statement in STATEMENTS for theorem in statement.theorems]
    assert len(cited) == 13
    assert all(re.search(rf"\b{theorem}\b", stated, re.I) for theorem in cited)
