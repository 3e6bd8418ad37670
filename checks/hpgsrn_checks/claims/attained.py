"""Witnesses that a sharp bound cannot be improved."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import islice, product

from ..harness.claim import Case, Measure, SetAside, claim, each
from ..harness.comparison import Comparison, equal, fact
from ..harness.runs.audit import audits
from ..harness.runs.run import Run

_NEAR = 2e-3
"""The corners are built 1e-4 from equality, but Lemma 4.2's is 3e-3 under a square root."""


def attained(
    number: str,
    measures: Sequence[Measure],
    cases: Callable[[float], Sequence[Case]],
    qs: Sequence[float] = (0.1, 0.5, 0.9),
    steps: int = 2,
) -> None:
    """Register the claim that each part of these measures is tight in the first steps of a case."""

    @claim(
        f"{number}-attained",
        each(q=qs),
        "Each sharp bound is met to within 0.2%, on a scalar problem built for it.",
        title=f"The sharp {number.replace('-', ' ').capitalize()} cannot be improved",
    )
    def is_attained(case: Case) -> Iterator[Comparison]:
        ratios: dict[str, float] = {}
        runs = map(Run.of, cases(case["q"]))
        seen = [audit for run in runs for audit in islice(audits(run), steps)]
        applied = set()
        for audit, measure in product(seen, measures):
            with suppress(SetAside):
                for found in measure(audit):
                    applied.add(measure)
                    ratios[found.what] = max(found.ratio, ratios.get(found.what, 0))
        for name, ratio in ratios.items():
            yield equal(f"left/right in {name}", ratio, 1, within=_NEAR)
        yield fact("the problem meets the hypotheses", applied == set(measures))
