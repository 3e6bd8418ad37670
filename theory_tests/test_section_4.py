"""Section 4: decrease, support identification and rates."""

import pytest


@pytest.mark.claims("lemma-4.1", "lemma-4.2", "lemma-4.3", "lemma-4.4", "lemma-4.11")
def test_step_bound(outcome):
    assert outcome.verdict == "holds", outcome.explain()


@pytest.mark.claims("lemma-4.5", "proposition-4.6", "theorem-4.7", "lemma-4.8", "theorem-4.9")
def test_convergence(outcome):
    assert outcome.verdict == "holds", outcome.explain()


@pytest.mark.claims("example-1")
def test_example(outcome):
    assert outcome.verdict == "holds", outcome.explain()


@pytest.mark.parametrize("claim", ["lemma-4.5", "proposition-4.6", "theorem-4.7", "theorem-4.9"])
def test_limits_are_reached_on_every_loss(outcome):
    assert set(outcome.tally.tags) == {"least-squares", "logistic", "cauchy", "radial"}
