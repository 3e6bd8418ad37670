"""Check claims: on the usual cases, on far more of them, or on one case."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from itertools import count

from joblib import Parallel, delayed

import hpgsrn

from ..claims.registry import select
from ..harness.claim import Case, Claim, Source
from ..harness.examiner import Examiner
from ..harness.outcome import Outcome, Tally
from ..harness.runs.methods import Method, method_from
from ..harness.sources import STEPS

THOROUGH_STEPS = 1_000_000
THOROUGH_ROUNDS = 10
"""A thorough check adds this many searches of each source, and more until it has its steps."""


def check(
    claims: str | Iterable[str] = (),
    *,
    seed: int = 0,
    thorough: bool = False,
    jobs: int = 1,
    method: Method | str | None = None,
    progress: Callable[[str], object] = lambda message: None,
) -> list[Outcome]:
    """Check claims of the paper on hand-made and drawn cases, as `hpgsrn check` does.

    Parameters
    ----------
    claims : str or iterable of str, optional
        Ids such as "lemma-4.1". An id also selects those that extend it, such as
        "lemma-4.1-printed". By default all claims are checked.
    seed : int, default 0
        It fixes the drawn cases.
    thorough : bool, default False
        Go on until a million steps have been checked, which takes about an hour on one core.
    jobs : int, default 1
        The number of processes, or -1 for one on each core.
    method : Variant, callable or "authors-variant", optional
        A method to run in place of Algorithm 3.2. A callable is like `hpgsrn.iterate`.
        Only the claims about runs are then checked.
    progress : callable, optional
        It is given a line of text after each search.

    Returns
    -------
    list of Outcome
        One for each claim, in the paper's order.

    Examples
    --------
    >>> from hpgsrn_checks import check
    >>> (outcome,) = check("lemma-2.2-algebra")
    >>> outcome.verdict, outcome.evidence
    ('holds', 'proved symbolically')
    """
    method = method_from(method)
    chosen = about_runs(claims, method) if method else select(claims)
    groups: dict[Source, list[str]] = {}
    for claim in chosen:
        groups.setdefault(claim.source, []).append(claim.id)
    tallies = {claim.id: Tally() for claim in chosen}

    def carry_out(searches: list[tuple[list[str], int, bool]]) -> None:
        parallel = Parallel(jobs if len(searches) > 1 else 1, return_as="generator", batch_size=1)
        for found in parallel(delayed(_search)(*search, method) for search in searches):
            for id, tally in found.items():
                tallies[id].absorb(tally)
            progress(f"{id}: {tallies[id].seen:,} cases")

    # The long searches go first, so that no process is left with one at the end.
    in_order = sorted(groups, key=lambda source: (not source.takes_method, source.symbolic))
    carry_out([(groups[source], seed, True) for source in in_order])
    if thorough:
        seeds = count(10**9 + seed * 10**6)
        sampled = [ids for source, ids in groups.items() if source.strategy]
        carry_out([(ids, next(seeds), False) for ids in sampled for _ in range(THOROUGH_ROUNDS)])
        steps = groups.get(STEPS, [])
        while steps and not any(tallies[id].counterexample for id in steps):
            if tallies[steps[0]].seen >= THOROUGH_STEPS:
                break
            carry_out([(steps, next(seeds), False) for _ in range(THOROUGH_ROUNDS)])
    return [
        Outcome(replace(claim, source=under(claim.source, method)), tallies[claim.id])
        for claim in chosen
    ]


def about_runs(names: str | Iterable[str], method: Method | None) -> list[Claim]:
    """The named claims that can be put to any run. Those on our transcription fit it alone."""
    chosen = [claim for claim in select(names) if claim.source.takes_method]
    if method:
        chosen = [claim for claim in chosen if not claim.about_code]
    if not chosen:
        raise hpgsrn.InputError(
            "only claims about runs can be checked on your own data or method, such as lemma-4.1"
        )
    return chosen


def under(source: Source, method: Method | None) -> Source:
    if method is None:
        return source
    return replace(source, subjects=partial(source.subjects, method=method), reproducible=False)


def _search(ids: list[str], seed: int, with_fixed: bool, method: Method | None) -> dict[str, Tally]:
    claims = [claim for claim in select(ids) if claim.id in ids]
    source = under(claims[0].source, method)
    source = source if with_fixed else replace(source, fixed=())
    return Examiner([replace(claim, source=source) for claim in claims]).run(seed)


def recheck(claim_id: str, case: Case, *, method: Method | str | None = None) -> Outcome:
    """Judge one claim on one case.

    Parameters
    ----------
    claim_id : str
        The claim, such as "lemma-4.1".
    case : dict
        A case as `Outcome.explain` prints it, or an `Outcome.counterexample`.
    method : Variant, callable or "authors-variant", optional
        A method to run in place of Algorithm 3.2, as in `check`.

    Returns
    -------
    Outcome

    Examples
    --------
    >>> from hpgsrn_checks import recheck
    >>> recheck("lemma-2.2", {"y": 2.0, "weight": 1.0, "q": 0.5}).verdict
    'holds'
    """
    method = method_from(method)
    claim = (about_runs(claim_id, method) if method else select(claim_id))[0]
    source = replace(under(claim.source, method), fixed=[case], strategy=None, enough=1)
    return on_source([claim], source)[0]


def on_source(claims: list[Claim], source: Source, seed: int = 0) -> list[Outcome]:
    moved = [replace(claim, source=source) for claim in claims]
    tallies = Examiner(moved).run(seed) if moved else {}
    return [Outcome(claim, tallies[claim.id]) for claim in moved]
