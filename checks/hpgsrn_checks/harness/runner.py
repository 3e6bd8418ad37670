"""Check claims: on the usual cases, on far more of them, on one case, or on a user's problem."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import count, islice
from typing import Any

from joblib import Parallel, delayed

import hpgsrn
from hpgsrn.method.step_size import MuRule
from hpgsrn.model.functions import Functions
from hpgsrn.numerics.arithmetic import Number
from hpgsrn.section5.driver import MAX_ITERATIONS
from hpgsrn.section5.stopping import met_before
from hpgsrn.validation import require_count, require_nonnegative

from ..claims import CLAIMS, select
from .audit import audits
from .claim import Case, Claim, Source
from .outcome import Outcome, Tally
from .sources import STEPS
from .survey import Survey

THOROUGH_STEPS = 1_000_000
THOROUGH_ROUNDS = 10
"""A thorough check adds this many searches of each source, and more until it has its steps."""


def check(
    claims: str | Iterable[str] = (),
    *,
    seed: int = 0,
    thorough: bool = False,
    jobs: int = 1,
    progress: Callable[[str], object] = lambda message: None,
) -> list[Outcome]:
    """Check the named claims and their parts, or all. `jobs` = -1 uses every core."""
    chosen = select(claims)
    groups: dict[Source, list[str]] = {}
    for claim in chosen:
        groups.setdefault(claim.source, []).append(claim.id)
    tallies = {claim.id: Tally() for claim in chosen}

    def seen(id: str) -> int:
        return tallies[id].cases + tallies[id].not_applicable

    def carry_out(searches: list[tuple[Any, ...]]) -> None:
        parallel = Parallel(jobs if len(searches) > 1 else 1, return_as="generator", batch_size=1)
        for found in parallel(delayed(_search)(*search) for search in searches):
            for id, tally in found.items():
                tallies[id].absorb(tally)
            progress(f"{id}: {seen(id):,} cases")

    # The largest groups go first, so that no process is left with one at the end.
    carry_out([(ids, seed) for ids in sorted(groups.values(), key=len, reverse=True)])
    if thorough:
        seeds = count(10**9 + seed * 10**6)
        sampled = [ids for source, ids in groups.items() if source.strategy is not None]
        carry_out([(ids, next(seeds), False) for ids in sampled for _ in range(THOROUGH_ROUNDS)])
        ids = groups.get(STEPS, [])
        while (
            ids
            and seen(ids[0]) < THOROUGH_STEPS
            and not any(tallies[i].counterexample for i in ids)
        ):
            carry_out([(ids, next(seeds), False) for _ in range(THOROUGH_ROUNDS)])
    return [Outcome(claim, tallies[claim.id]) for claim in chosen]


def _search(ids: list[str], seed: int, with_fixed_cases: bool = True) -> dict[str, Tally]:
    source = CLAIMS[ids[0]].source
    source = source if with_fixed_cases else replace(source, fixed=())
    return Survey([replace(CLAIMS[id], source=source) for id in ids]).run(seed)


def recheck(claim_id: str, case: Case) -> Outcome:
    """Judge one claim on one case, as printed by `Outcome.explain`."""
    claim = select(claim_id)[0]
    return _on_source([claim], replace(claim.source, fixed=[case], strategy=None, enough=1))[0]


def check_problem(
    problem: hpgsrn.Problem,
    tol: Number = 1e-3,
    *,
    claims: str | Iterable[str] = (),
    x0: Any = None,
    parameters: hpgsrn.Parameters | None = None,
    mu: MuRule | Number = hpgsrn.barzilai_borwein,
    max_iterations: int = MAX_ITERATIONS,
) -> list[Outcome]:
    """Check the per-step claims along the run of `hpgsrn.solve` with the same arguments."""
    require_nonnegative("tol", tol)
    require_count("max_iterations", max_iterations)
    chosen = [claim for claim in select(claims) if claim.source is STEPS]
    if not chosen:
        raise hpgsrn.InputError("only claims about single steps can be checked on your own data")
    parameters = parameters or hpgsrn.Parameters()

    def steps() -> Iterator[hpgsrn.Step]:
        functions = Functions(problem)
        for step in islice(hpgsrn.iterate(problem, x0, parameters, mu=mu), max_iterations):
            if step.k > 0 and met_before(functions, step, tol):
                return
            yield step

    source = replace(
        STEPS,
        subjects=lambda case: audits(problem, parameters, steps()),
        fixed=[{}],
        strategy=None,
        enough=3,
        reproducible=False,
    )
    return _on_source(chosen, source)


def _on_source(claims: list[Claim], source: Source) -> list[Outcome]:
    moved = [replace(claim, source=source) for claim in claims]
    tallies = Survey(moved).run(seed=0)
    return [Outcome(claim, tallies[claim.id]) for claim in moved]
