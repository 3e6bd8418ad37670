"""Measure claims on the cases of their common source."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

import hypothesis
import numpy as np
from hypothesis import HealthCheck, Phase

from .claim import Case, Claim, Source
from .comparison import Comparison
from .outcome import Finding, Tally

_SHRINK_ATTEMPTS = 400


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
        _search(self.source, seed, self._visit_and_steer, [Phase.generate, Phase.target])
        for claim in self.claims:
            if found := self.tallies[claim.id].counterexample:
                self.tallies[claim.id].counterexample = _shrunk(claim, seed) or found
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


def _search(source: Source, seed: int, visit: Callable[[Case], None], phases: list[Phase]) -> None:
    if source.strategy is None:
        return

    @hypothesis.seed(seed)
    @hypothesis.settings(
        max_examples=source.examples,
        phases=phases,
        database=None,
        deadline=None,
        derandomize=False,
        report_multiple_bugs=False,
        suppress_health_check=list(HealthCheck),
        verbosity=hypothesis.Verbosity.quiet,
    )
    @hypothesis.given(source.strategy)
    def search(case: Case) -> None:
        visit(case)

    search()


class _Counterexample(Exception):
    """Tells Hypothesis that the case is one to shrink."""


def _shrunk(claim: Claim, seed: int) -> Finding | None:
    """The smallest counterexample that a search for this claim alone finds, within a budget."""
    smallest, attempts = None, 0

    def visit(case: Case) -> None:
        nonlocal smallest, attempts
        attempts += smallest is not None
        if attempts > _SHRINK_ATTEMPTS and smallest and case != smallest.case:
            return
        survey = Survey([claim])
        survey.visit(case)
        if found := survey.tallies[claim.id].counterexample:
            smallest = found
            raise _Counterexample

    with suppress(_Counterexample, hypothesis.errors.Flaky):
        _search(claim.source, seed, visit, [Phase.generate, Phase.shrink])
    return smallest
