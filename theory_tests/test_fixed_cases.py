"""Every sampled claim on each fixed case and test vector. These fail fast, before any search."""

import pytest

from hpgsrn_checks.claims.registry import CLAIMS
from hpgsrn_checks.harness.examiner import Examiner
from hpgsrn_checks.harness.outcome import Outcome
from hpgsrn_checks.harness.sources import LIMITS, PROXES, STEPS
from hpgsrn_checks.oracle.vectors.sets import PROBLEMS
from theory_tests.claims_as_tests import fail_with

CASES = {
    **{f"prox {i}": (PROXES, case) for i, case in enumerate(PROXES.fixed)},
    **{f"steps {i}": (STEPS, case) for i, case in enumerate(STEPS.fixed)},
    **{f"steps on {name}": (STEPS, case) for name, case in PROBLEMS.items()},
    **{f"limit {i}": (LIMITS, case) for i, case in enumerate(LIMITS.fixed)},
}


@pytest.mark.parametrize("name", CASES)
def test_some_claim_applies_and_none_is_refuted(name):
    source, case = CASES[name]
    examiner = Examiner([claim for claim in CLAIMS.values() if claim.source is source])
    examiner.visit(case)
    outcomes = [Outcome(claim, examiner.tallies[claim.id]) for claim in examiner.claims]
    if refuted := [outcome for outcome in outcomes if outcome.verdict == "refuted"]:
        if len(case.get("x0", ())) > 3:
            examiner.shrink(refuted[0].claim)
        fail_with(refuted[0], "refuted in this test: " + ", ".join(each.id for each in refuted))
    assert any(outcome.cases for outcome in outcomes)
