"""Every sampled claim on the fixed cases and test vectors. These fail fast, before any search."""

import pytest

from hpgsrn_checks.claims import CLAIMS
from hpgsrn_checks.harness import sources
from hpgsrn_checks.harness.outcome import Outcome
from hpgsrn_checks.harness.survey import Survey
from hpgsrn_checks.oracle.problems import PROBLEMS


@pytest.mark.parametrize("name", ["PROXES", "STEPS", "LIMITS"])
def test_each_claim_applies_and_none_is_refuted(name):
    source = getattr(sources, name)
    survey = Survey([claim for claim in CLAIMS.values() if claim.source is source])
    for case in [*source.fixed, *(PROBLEMS.values() if name == "STEPS" else ())]:
        survey.visit(case)
        for claim in survey.claims:
            outcome = Outcome(claim, survey.tallies[claim.id])
            assert outcome.verdict != "refuted", outcome.explain()
    assert [id for id, tally in survey.tallies.items() if not tally.cases] == []
