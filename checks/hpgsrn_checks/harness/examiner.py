"""Measure claims on the cases of their common source."""

from collections.abc import Sequence
from functools import partial
from random import Random
from typing import Any

import numpy as np

from ..cases.search import RandomDraw, Strategy, shrunk
from .claim import Case, Claim, NotRounding, SetAside, Undecided
from .comparison import Comparison
from .outcome import Finding, Tally

_STEERED = 0.3
"""The share of the drawn cases that vary the best case of some part."""
_IN_BOTH = "It fails in mpmath too, so rounding is not the cause."
_IN_FLOAT64_ONLY = "It holds in mpmath, so the float64 code or the rounding bound is wrong."


class Examiner:
    """The tallies of some claims that share a source. A refuted part is measured no further."""

    def __init__(self, claims: Sequence[Claim]) -> None:
        self.claims = claims
        self.source = claims[0].source
        self.tallies = {claim.id: Tally() for claim in claims}
        self._refuted: dict[str, set[str]] = {claim.id: set() for claim in claims}

    def run(self, seed: int) -> dict[str, Tally]:
        """The fixed cases, then drawn ones, then variations that push each part's ratio up."""
        for case in self.source.fixed:
            self.visit(case)
        if self.source.strategy is None:
            return self.tallies
        self._search(self.source.strategy, Random(seed))
        for claim in self.claims:
            self.shrink(claim)
        return self.tallies

    def shrink(self, claim: Claim) -> None:
        """Replace the claim's counterexample, if it has one, by a simpler one."""
        tally = self.tallies[claim.id]
        if found := tally.counterexample:
            failure_of, attempts = partial(_counterexample, claim), self.source.examples // 4
            tally.counterexample = shrunk(found.case, found, failure_of, attempts)

    def _search(self, strategy: Strategy, rng: Random) -> None:
        best: dict[tuple[str, str], tuple[float, RandomDraw]] = {}
        for count in range(self.source.examples):
            if best and count >= (1 - _STEERED) * self.source.examples:
                _, parent = list(best.values())[count % len(best)]
                draw = parent.nudged()
            else:
                draw = RandomDraw(rng)
            for (id, name), ratio in self.visit(strategy(draw)).items():
                # The paper's own constants are too loose to be worth chasing.
                if id.endswith("-printed"):
                    continue
                record, _ = best.get((id, name), (0, None))
                if ratio > record:
                    best[id, name] = ratio, draw

    def visit(self, case: Case) -> dict[tuple[str, str], float]:
        """Tally one case, and return the largest ratio of each claim's parts on it."""
        ratios: dict[tuple[str, str], float] = {}
        if all(self._refuted.values()):
            return ratios
        with np.errstate(all="ignore"):
            for index, subject in enumerate(self.source.subjects(case)):
                tags = list(self.source.tags(subject))
                for claim in self.claims:
                    for name, ratio in self._judge(claim, subject, case, index, tags).items():
                        ratios[claim.id, name] = max(ratio, ratios.get((claim.id, name), 0))
        return ratios

    def _judge(
        self, claim: Claim, subject: Any, case: Case, index: int, tags: list[str]
    ) -> dict[str, float]:
        tally = self.tallies[claim.id]
        comparisons, interruption = self._measured(claim, subject)
        diagnosis = ""
        if self.source.in_mpmath and _violation(comparisons):
            comparisons, interruption, diagnosis = self._rerun(claim, subject, comparisons)
        if violation := _violation(comparisons):
            tally.counterexample = tally.counterexample or Finding.of(
                violation, case, index, diagnosis
            )
            self._refuted[claim.id].add(violation.what)
        judged = [found for found in comparisons if found is violation or found.informative]
        if judged:
            tally.tags.update(tags)
            return tally.count(judged, case, index)
        if comparisons:
            tally.undecided["rounding hides both sides"] += 1
        elif isinstance(interruption, Undecided):
            tally.undecided[str(interruption)] += 1
        else:
            tally.set_aside[str(interruption or "its hypotheses fail")] += 1
        return {}

    def _rerun(
        self, claim: Claim, subject: Any, rough: list[Comparison]
    ) -> tuple[list[Comparison], Exception | None, str]:
        """The comparisons that stand once a violation has been tried in mpmath, and why."""
        assert self.source.in_mpmath
        try:
            precise = self.source.in_mpmath(subject)
        except Undecided as doubt:
            return (rough, None, "") if claim.about_code else ([], doubt, "")
        except NotRounding as reason:
            return rough, None, str(reason)
        comparisons, interruption = self._measured(claim, precise)
        if _violation(comparisons):
            return comparisons, None, _IN_BOTH
        if claim.about_code:
            return rough, None, _IN_FLOAT64_ONLY
        self.tallies[claim.id].settled_in_mpmath += 1
        return comparisons, interruption, ""

    def _measured(self, claim: Claim, subject: Any) -> tuple[list[Comparison], Exception | None]:
        """The comparisons, and the reason if the measure broke off."""
        comparisons: list[Comparison] = []
        reason: Exception | None = None
        try:
            comparisons.extend(claim.measure(subject))
        except (SetAside, Undecided) as interruption:
            reason = interruption.with_traceback(None)
        if comparisons and (refuted := self._refuted[claim.id]):
            return [c for c in comparisons if c.what not in refuted], SetAside("already refuted")
        return comparisons, reason


def _violation(comparisons: Sequence[Comparison]) -> Comparison | None:
    return next((found for found in comparisons if found.violated), None)


def _counterexample(claim: Claim, case: Case) -> Finding | None:
    examiner = Examiner([claim])
    examiner.visit(case)
    return examiner.tallies[claim.id].counterexample
