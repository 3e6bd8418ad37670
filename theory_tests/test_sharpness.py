"""How near the hand-made cases come to each bound, and how far they reach.

No case here is drawn, so no seed can make these pass or fail.
"""

from dataclasses import replace
from functools import cache

import pytest

from hpgsrn_checks.claims.registry import CLAIMS
from hpgsrn_checks.harness.examiner import Examiner
from hpgsrn_checks.harness.outcome import Outcome
from hpgsrn_checks.recompute.losses.registry import LOSSES

pytestmark = [pytest.mark.searches, pytest.mark.xdist_group("sharpness")]

SHARP = [
    *("lemma-2.2", "lemma-3.4", "lemma-3.5-i", "lemma-3.5-ii", "lemma-3.5-iii", "corollary-3.6"),
    *("lemma-4.1", "lemma-4.2", "lemma-4.4", "lemma-4.4-limit", "lemma-4.11"),
]
NEAR = [
    *("lemma-4.3", "lemma-4.3-limit", "lemma-4.5", "proposition-4.6", "theorem-4.7"),
    *("lemma-4.8", "lemma-4.8-curve", "theorem-4.9", "theorem-4.9-step"),
]


@cache
def tallies_of(source):
    examiner = Examiner([claim for claim in CLAIMS.values() if claim.source is source])
    for case in source.fixed:
        examiner.visit(case)
    return examiner.tallies


def outcome_of(id):
    return Outcome(CLAIMS[id], tallies_of(CLAIMS[id].source)[id])


@pytest.mark.parametrize("id", [id for id, claim in CLAIMS.items() if claim.source.strategy])
def test_the_hypotheses_are_met(id):
    assert outcome_of(id).cases > 0


@pytest.mark.parametrize("id", SHARP + NEAR)
def test_every_inequality_is_nearly_met(id):
    outcome, least = outcome_of(id), 0.99 if id in SHARP else 0.25
    assert outcome.parts
    assert all(least <= part.ratio <= 1 for part in outcome.parts), outcome.explain()


@pytest.mark.parametrize("id", SHARP)
def test_every_sharp_inequality_is_refuted_once_tightened_by_two_percent(id):
    claim = CLAIMS[id]
    for part in outcome_of(id).parts:

        def tightened(subject, name=part.name):
            for found in claim.measure(subject):
                yield replace(found, left=found.left * 1.02) if found.what == name else found

        examiner = Examiner([replace(claim, measure=tightened)])
        examiner.visit(part.tightest.case)
        assert examiner.tallies[id].counterexample.what == part.name


def test_the_steps_reach_every_size_and_rare_branch():
    steps = {"pg", "newton", "stop", "backtracking", "sign flip", "ζ > 0", "α < 1", "x̄ = 0"}
    rare = {"second condition alone fails", "prox tie", "rank-deficient A_S", "duplicate columns"}
    sizes = {"n ≥ 2", "n ≫ m", "sparse A", "Lanczos and CG", "Lanczos and CG with ζ > 0"}
    assert set(outcome_of("algorithm-3.2").tally.tags) == set(LOSSES) | steps | rare | sizes


@pytest.mark.parametrize("id", ["lemma-3.3", "lemma-3.5-ii", "lemma-4.1", "lemma-4.3", "lemma-4.5"])
def test_every_loss_is_reached(id):
    assert set(LOSSES) <= set(outcome_of(id).tally.tags)


@pytest.mark.parametrize("id", ["lemma-4.8", "theorem-4.7"])
def test_degenerate_limits_are_reached(id):
    assert {"planted manifold", "planted valley"} <= set(outcome_of(id).tally.tags)
