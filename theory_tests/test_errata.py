"""The printed statements that a counterexample refutes."""

import pytest


@pytest.mark.claims("erratum")
def test_erratum(outcome):
    assert outcome.verdict == "refuted", outcome.explain()
