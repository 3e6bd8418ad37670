"""Turn each claim into a test. The claims themselves are in checks/hpgsrn_checks/claims/.

A claim with drawn cases becomes a Hypothesis test, whose `@example`s are its hand-made cases.
"""

import math
from dataclasses import replace
from functools import cache

import pytest
from hypothesis import event, example, given, target

from hpgsrn_checks.cases.bridge import cases_from
from hpgsrn_checks.claims.registry import STATEMENTS, select
from hpgsrn_checks.harness.examiner import Examiner
from hpgsrn_checks.harness.outcome import Outcome
from theory_tests.support import counted

REMEMBERED_CASES = 300


def for_section(number):
    """The tests of a section's claims, by name."""
    return for_claims([statement.id for statement in STATEMENTS if statement.section == number])


def for_claims(names):
    tests = {}
    for claim in select(names):
        test = _on_drawn_cases(claim.source) if claim.source.strategy else _on_its_own_cases()
        # As a parameter, the claim also gives the test its own key in the example database.
        with_claim = pytest.mark.parametrize("claim", [claim], ids=[claim.measure.__name__])
        tests[f"test_{claim.id}"] = with_claim(test)
    return tests


def fail_with(outcome, *more):
    """The outcome explains itself and prints its case, so a traceback would only bury it."""
    pytest.fail("\n".join([outcome.explain(), *more]), pytrace=False)


def _on_its_own_cases():
    def test(claim):
        outcome = Outcome(claim, Examiner([claim]).run(seed=0)[claim.id])
        if not outcome.ok:
            fail_with(outcome)

    return test


def _on_drawn_cases(source):
    def test(claim, case):
        outcome = _outcome_on(claim, case)
        if outcome.verdict == "refuted":
            fail_with(outcome)
        event("hypotheses held" if outcome.cases else "hypotheses failed, or undecided")
        if outcome.ratio is not None and not claim.id.endswith("-printed"):
            target(-math.log10(max(1 - outcome.ratio, 1e-12)), label="nines in left/right")

    test = given(case=cases_from(source.strategy))(test)
    for case in reversed(source.fixed):
        test = example(case=case)(test)
    # By default each test draws an eighth of what `hpgsrn check` does.
    test = counted(share=source.examples / 800)(test)
    # Under pytest-xdist, the claims that share their runs stay in one process.
    group = next(other.id for other in select() if other.source is source)
    return pytest.mark.xdist_group(group)(test)


def _outcome_on(claim, case):
    """The verdict on one case. A violation in float64 is rerun in mpmath first."""
    examiner = Examiner([replace(claim, source=_sharing_runs(claim.source))])
    examiner.visit(case)
    return Outcome(claim, examiner.tallies[claim.id])


@cache
def _sharing_runs(source):
    """Tests with one seed draw mostly the same cases, so each run is made once for all of them."""
    remembered = {}

    def subjects(case):
        key = repr(case)
        found = remembered.pop(key) if key in remembered else list(source.subjects(case))
        remembered[key] = found
        if len(remembered) > REMEMBERED_CASES:
            del remembered[next(iter(remembered))]
        return found

    return replace(source, subjects=subjects, tags=lambda subject: ())
