"""Measure claims on the cases of their common source."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import hypothesis
import numpy as np

from .claim import Case, Claim
from .comparison import Comparison
from .outcome import Finding, Tally
from .search import explore, smallest_failure


class Survey:
    """The tallies of some claims that share a source."""

    def __init__(self, claims: Sequence[Claim]) -> None:
        self.claims = claims
        self.source = claims[0].source
        self.tallies = {claim.id: Tally() for claim in claims}

    def run(self, seed: int) -> dict[str, Tally]:
        """The fixed cases, then a search that is steered toward small slack."""
        for case in self.source.fixed:
            self.visit(case)
        if (strategy := self.source.strategy) is None:
            return self.tallies
        explore(strategy, self.source.examples, seed, self._visit_and_steer)
        for claim in self.claims:
            if found := self.tallies[claim.id].counterexample:
                failure_of = partial(_counterexample, claim)
                shrunk = smallest_failure(strategy, self.source.examples, seed, failure_of)
                self.tallies[claim.id].counterexample = shrunk or found
        return self.tallies

    def visit(self, case: Case) -> dict[str, float]:
        """Tally one case, and return each claim's smallest slack on it."""
        slacks: dict[str, float] = {}
        with np.errstate(all="ignore"):
            for index, subject in enumerate(self.source.subjects(case)):
                tags = list(self.source.tags(subject))
                for claim in self.claims:
                    slack = self._judge(claim, subject, case, index, tags)
                    if slack is not None:
                        slacks[claim.id] = min(slack, slacks.get(claim.id, slack))
        return slacks

    def _visit_and_steer(self, case: Case) -> None:
        for claim_id, slack in self.visit(case).items():
            if np.isfinite(slack) and not claim_id.endswith("-printed"):
                hypothesis.target(-slack, label=claim_id)

    def _judge(
        self, claim: Claim, subject: Any, case: Case, index: int, tags: list[str]
    ) -> float | None:
        tally = self.tallies[claim.id]
        comparisons = list(claim.measure(subject))
        if (violation := _first_violation(comparisons)) and not tally.counterexample:
            diagnosis = ""
            if (precise := self.source.in_mpmath(subject)) is not None:
                comparisons = list(claim.measure(precise))
                persists = _first_violation(comparisons)
                if not (persists or claim.about_code):
                    tally.settled_in_mpmath += 1
                violation = persists or (violation if claim.about_code else None)
                diagnosis = _IN_BOTH if persists else _IN_FLOAT64_ONLY
            if violation:
                tally.counterexample = Finding.of(violation, case, index, diagnosis)
        informative = [found for found in comparisons if found.informative]
        if not (informative or violation):
            tally.not_applicable += 1
            return None
        tally.cases += 1
        tally.tags.update(tags)
        slacks = [found.slack for found in informative]
        for found, slack in zip(informative, slacks, strict=True):
            if tally.is_tighter(slack):
                tally.tightest = Finding.of(found, case, index)
        return min((slack for slack in slacks if slack is not None), default=None)


_IN_BOTH = "It fails in mpmath too, so it is not rounding: the code or the claim is wrong."
_IN_FLOAT64_ONLY = "It holds in mpmath, so the float64 code or the rounding bound is wrong."


def _first_violation(comparisons: Sequence[Comparison]) -> Comparison | None:
    return next((found for found in comparisons if found.violated), None)


def _counterexample(claim: Claim, case: Case) -> Finding | None:
    survey = Survey([claim])
    survey.visit(case)
    return survey.tallies[claim.id].counterexample
