"""Decide step after step, each from the port's own x^k, and then how the run ends."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cache
from itertools import chain, pairwise

import numpy as np
from threadpoolctl import ThreadpoolController

import hpgsrn

from ..recompute.point import Point
from ..recompute.residual import residual_at
from .declared import Declared, Digits, Iterate
from .guarantees import Watch
from .steps.ruling import Legal, Referee
from .steps.single import model_for
from .steps.step_one import TooLong
from .steps.step_two import own_step
from .terms import BARZILAI_BORWEIN, LOOSEST_SOLVE, Terms
from .verdict import Verdict, Violation, mismatch, without_size

CUT_SHORT = "the trace is cut short, with steps left and (S2) failing; or is ε too large?"
_ENOUGH_VIOLATIONS = 30
"""In a run on one of our problems. To explain an illegal step costs far more than to judge it."""
_NO_TERMS = Terms()
_SECTION_5 = Terms(mu=BARZILAI_BORWEIN)


def judge_run(
    problem: hpgsrn.Problem,
    parameters: hpgsrn.Parameters,
    declared: Declared,
    iterates: Iterable[Iterate],
    verdict: Verdict,
    terms: Terms = _NO_TERMS,
) -> Verdict:
    """Add one run to a verdict, and return that. Only a few iterates are held at a time."""
    referee, run = Referee(parameters, declared, terms.epsilon, terms.may_bound_zeta), None
    # Threads gain little on one step's products, and on a busy machine they lose much.
    with np.errstate(all="ignore"), _thread_pools().limit(limits=1):
        for told, following in pairwise(chain(iterates, [None])):
            assert told is not None
            if not np.isfinite(told.x).all():
                verdict.add(_not_finite(told))
                return verdict
            if run is None:
                run = _Run(problem, referee, terms, told, verdict)
            else:
                run.step_to(told, is_last=following is None)
            if terms.steps and len(verdict.violations) >= _ENOUGH_VIOLATIONS:
                verdict.note(f"a run is judged no further than {_ENOUGH_VIOLATIONS} illegal steps")
                break
        if run:
            run.end()
    return verdict


_thread_pools = cache(ThreadpoolController)


def _not_finite(told: Iterate) -> Violation:
    i = np.flatnonzero(~np.isfinite(told.x))[0]
    why = "x is not finite here, so the rest of the run is not judged"
    return without_size(
        "finite", "a finite x", f"entry {i} (counting from 0) = {told.x[i]}", why, told.k
    )


class _Run:
    def __init__(
        self, problem: hpgsrn.Problem, referee: Referee, terms: Terms, told: Iterate, into: Verdict
    ) -> None:
        self.referee, self.terms, self.verdict = referee, terms, into
        self.told = told
        self.here = model_for(problem, referee.declared).at(told.x)
        self.before: Point | None = None
        self.last_mu: float | None = None
        self.watch, self.digits = Watch(referee.p), Digits()
        self.largest_support = len(self.here.S)
        self.is_busy = np.zeros(len(told.x), dtype=bool)
        self.has_stopped = False
        self.has_broken_a_rule = False

    def step_to(self, following: Iterate, is_last: bool) -> None:
        told, here, there = self.told, self.here, self.here.model.at(following.x)
        ruling = self.referee.ruling(here, told, there.x, is_last)
        if isinstance(ruling, Legal):
            ruling = self._wrong_mu() or ruling
        if not self.has_broken_a_rule:
            self.is_busy[here.S] = self.is_busy[there.S] = True
        self._record(ruling)
        self.watch.see(told, here, there)
        self.digits.see(there.u)
        self.largest_support = max(self.largest_support, len(here.S))
        self.has_stopped = np.array_equal(here.x, there.x)
        self.told, self.last_mu = following, told.mu
        self.before, self.here = here, there

    def _wrong_mu(self) -> Violation | None:
        mu, allowed = self.told.mu, self.terms.mu_range(self.before, self.here, self.referee.p)
        if mu is None or allowed is None:
            return None
        low, high = allowed
        return None if low <= mu <= high else self.terms.wrong_mu((low + high) / 2, mu)

    def _record(self, ruling: Legal | Violation) -> None:
        verdict = self.verdict
        if isinstance(ruling, Violation):
            verdict.add(replace(ruling, k=self.told.k))
            self.has_broken_a_rule = True
        elif ruling.decided:
            verdict.decided += 1
            verdict.branches.update(ruling.branches)
            if "newton" in ruling.branches:
                verdict.count_newton_step(self.here.model.loss.name, len(self.here.S))
        else:
            verdict.undecided += 1
            verdict.undecided_kinds.update(ruling.branches[:1])
            if ruling.warning and not self.terms.steps:
                verdict.note(ruling.warning)

    def end(self) -> None:
        self.verdict.records_a_stop |= self.has_stopped
        if not self.has_stopped:
            self._judge_last_iterate()
        self._vet_declarations()
        if self.here.model.L:
            self.verdict.residual = residual_at(self.here)
        if self.has_broken_a_rule:
            self.verdict.guarantees = self.watch.guarantees(self.here)
            self.verdict.busy_columns = set(np.flatnonzero(self.is_busy).tolist())

    def _judge_last_iterate(self) -> None:
        """A run that is cut short must have stopped there. A free one is credited if it did."""
        is_free = not self.terms.steps
        is_cut_short = self.watch.steps < self.terms.steps and not self.has_broken_a_rule
        stop_can_be_decided = self.terms.epsilon or not self.here.x.any()
        if is_cut_short:
            ruling = self._as_an_end(self.before, self.here, self.told.mu)
            if isinstance(ruling, Violation) and self._ends_after_an_unseen_step():
                ruling = Legal(decided=False, branches=("stop",))
            elif isinstance(ruling, Violation) and ruling.rule == "S2":
                ruling = replace(ruling, explanation=CUT_SHORT)
            self._record(ruling)
        elif is_free and stop_can_be_decided:
            ruling = self._as_an_end(self.before, self.here, self.told.mu)
            if isinstance(ruling, Legal) and ruling.decided:
                self._record(ruling)

    def _ends_after_an_unseen_step(self) -> bool:
        """A port that yields (x^k, μ_k) once step k is complete never shows its last point.

        It is right if the step that it owes leads to a point where a run may end.
        """
        mu = self.told.mu
        if not self.terms.may_hide_last_point or mu is None or self._wrong_mu():
            return False
        try:
            unseen = self.here.model.at(own_step(self.here, self.referee.p, mu).x_next)
        except (TooLong, np.linalg.LinAlgError):
            return False
        return isinstance(self._as_an_end(self.here, unseen, None), Legal)

    def _as_an_end(self, before: Point | None, last: Point, mu: float | None) -> Legal | Violation:
        """The ruling on a run that ends at `last`, under the μ that suits the port best."""
        p, rulings = self.referee.p, []
        for candidate in self._likely_mus(before, last, mu):
            told = Iterate(self.told.k, last.x, np.clip(candidate, p.mu_min, p.mu_max))
            rulings.append(self.referee.ruling(last, told, last.x, is_last=True))
            if isinstance(rulings[-1], Legal):
                return rulings[-1]
        return rulings[0]

    def _likely_mus(self, before: Point | None, last: Point, mu: float | None) -> Iterator[float]:
        """The problem's μ; or the port's; or, if it gave none, its latest and Section 5's."""
        if required := self.terms.mu_range(before, last, self.referee.p):
            yield required[0]
        elif mu:
            yield mu
        else:
            yield self.told.mu or self.last_mu or 1
            if usual := _SECTION_5.mu_range(before, last, self.referee.p):
                yield usual[0]

    def _vet_declarations(self) -> None:
        declared, verdict = self.referee.declared, self.verdict
        is_a_test_vector = self.terms.steps > 0
        if declared.precision == "float64":
            if self.has_broken_a_rule and (advice := self.digits.advice):
                verdict.note(advice)
        elif self.digits.not_single is not None:
            verdict.note(
                "float32 is declared, but the entries of x are not float32 numbers: unless the "
                "port has products in float32, the declaration only hides errors of 1e-6"
            )
        tolerance = declared.on_support(self.largest_support).solve_tolerance
        if is_a_test_vector and tolerance > LOOSEST_SOLVE:
            why = "the declaration is so loose that the Newton step is not tested"
            verdict.add(mismatch("setup", "solve_tolerance", LOOSEST_SOLVE, tolerance, why, "≤"))
