"""The HTML report names its paper, defines its terms, and credits Coq only with what it proves."""

import re

import numpy as np

from hpgsrn_checks import check
from hpgsrn_checks.report.page import _with_subscripts, render
from hpgsrn_checks.report.plots import rates_by_exponent


def page_of(*claims):
    return render([outcome for claim in claims for outcome in check(claim)], seed=0)


def test_only_a_statement_with_a_theorem_is_said_to_be_proved_in_coq():
    head, proved, sampled = page_of("lemma-3.4-algebra", "lemma-4.4-algebra").split("<article")
    summary = head.partition("Checked by machine")[2].partition("<h2")[0]
    assert re.findall(r'href="#(.*?)-statement"', summary) == ["lemma-3.4"]
    assert "checks/proofs/Statements.v" in summary
    assert "<code>lemma_3_4</code>" in proved
    assert "Coq" not in sampled


def test_the_rates_above_one_half_are_not_credited_to_coq():
    credit = page_of("theorem-4.7-rates").partition("Proved in Coq")[2].partition("</p>")[0]
    proved, left_out = credit.split("That leaves out")
    assert re.findall("<code>(.*?)</code>", proved) == ["theorem_4_7_i", "theorem_4_7_ii"]
    assert "the rates above exponent 1/2" in left_out


def test_a_page_with_no_such_statement_still_cites_the_paper_and_defines_its_terms():
    page = page_of("lemma-4.4-algebra")
    assert "Coq" not in page
    assert "doi:10.1137/22M1482822" in page
    assert "Kurdyka-Łojasiewicz" in page
    assert set(re.findall(r'href="#(.*?)"', page)) <= set(re.findall(r'id="(.*?)"', page))


def test_a_statement_is_shown_with_its_hypotheses():
    shown = page_of("lemma-2.3").partition("as we check it")[2].partition("</div>")[0]
    assert "for small t" in shown
    assert "Given: 0 &lt; |t| ≤ |v|" in shown


def test_indices_in_braces_are_typeset():
    assert _with_subscripts("Σ_{j≥k} x^{j+1}") == "Σ<sub>j≥k</sub> x<sup>j+1</sup>"


def test_the_measured_rates_lie_on_the_predicted_ones():
    """Just past a threshold the Hessian still rivals the damping, so a dot lies a little low."""
    lines = rates_by_exponent().lines
    assert len(lines) == 6
    for predicted, measured in zip(lines[::2], lines[1::2], strict=True):
        thetas, found = measured.get_data()
        assert abs(found - np.interp(thetas, *predicted.get_data())).max() < 0.05
