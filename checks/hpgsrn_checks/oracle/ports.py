"""Verify a port written in Python, as a plain function or as pytest parameters."""

import inspect
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cache, partial
from itertools import islice
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from hpgsrn import InputError, Parameters, Problem
from hpgsrn.numerics.arithmetic import Array
from hpgsrn.numerics.newton_system import CG_TOLERANCE, ITERATIVE_FROM
from hpgsrn.validation import real_vector

from ..cases.building import parameters_of, problem_of
from ..cases.recipes import runs
from ..cases.search import Case, smallest_failure
from ..iterators import fields_of, takes
from .declared import Declared, Iterate
from .jobs import Job, until_a_failure
from .judge import judge_run
from .prox_check import PROX_RULES, verify_prox
from .reduction import clearest, reduced
from .terms import BARZILAI_BORWEIN, EPSILON, Terms
from .vectors.ladder import batches
from .vectors.sets import USUAL_STEPS, Scope, designed_problems
from .verdict import LARGEST_PRINTED, RULES, Verdict, without_size

PORT_RULES = (*RULES, "setup", "crash")
_AS_IN_SECTION_5: dict[str, Any] = {
    "solve_tolerance": CG_TOLERANCE,
    "zeta": "estimate",
    "inexact_from": ITERATIVE_FROM,
}
"""Lanczos and CG on large supports, allowed to a port that declares none of the three."""
_PINNED_STEPS = 3


@np.errstate(all="ignore")
def verify_port(
    iterate: Callable[..., Iterable[Any]],
    *,
    examples: int = 200,
    seed: int = 0,
    cases: Iterable[Case] | None = None,
    known_deviations: Mapping[str, str] | None = None,
    loss: str | None = None,
    q: float | None = None,
    section5: bool = False,
    **declarations: Any,
) -> Verdict:
    """Test whether a port in Python is Algorithm 3.2, step by step.

    The port is run on the problems of `hpgsrn port`: some designed to expose known mistakes, and
    some drawn at every size up to about a thousand nonzeros. Small random problems follow. Each
    step is judged from the port's own x^k and μ_k. That takes a minute or two, during which BLAS
    has one thread.

    Parameters
    ----------
    iterate : callable
        ``iterate(problem, x0=..., parameters=...)`` yields one item for each k: a pair (x^k, μ_k),
        or an object or dict with `x` and `mu`. That may also have `x_next`, `x_bar`, `mu_bar` and
        `alpha`, which sharpen the diagnosis. It may run for ever, or end where (S2) holds. The data
        is in ``problem.A``, ``problem.loss.b``, ``problem.lam`` and ``problem.q``. A port without a
        `parameters` argument is held to the defaults of `hpgsrn.Parameters`. One with an `epsilon`
        argument is given the ε of (S2); any other may stop at 1e-6.
    examples : int
        How many small random problems to try.
    seed : int
        Fixes the drawn and the random problems.
    cases : iterable of dict, optional
        Problems to run in place of all those, such as an earlier verdict's `case`.
    known_deviations : dict, optional
        Maps each rule that the port breaks on purpose to the reason, as in
        ``{"S3": "waits for the signs to settle"}``. These are counted, but do not fail.
    loss : {"least-squares", "logistic"}, optional
        For a port that has only one loss.
    q : float, optional
        For a port that has only one exponent, from 0.01 to 0.99.
    section5 : bool
        If true, only the default parameters are used, and μ_k must follow the Barzilai-Borwein
        rule of the paper's Section 5. If false, the port may choose μ_k. Where its μ₀ is not the
        one that a problem was designed for, that problem is run again with `mu_min` and `mu_max`
        set to force it.
    **declarations
        ``precision="float32"``, `solve_tolerance`, `zeta` and `inexact_from`, as in docs/ports.md.
        If none of the last three is given, the port may use Lanczos and conjugate gradients from
        500 nonzeros, as Section 5 does: ``solve_tolerance=1e-6, zeta="estimate"``. On a drawn
        problem ζ may also be λq(1 − q)|x|min^(q−2), as in the reference when Lanczos does not
        converge. Pass ``solve_tolerance=0`` to be held to exact solves.

    Returns
    -------
    Verdict
        If the port fails, its `case` is a small problem that shows the fault. An exception in the
        port counts as a violation of the rule "crash".

    Examples
    --------
    >>> import hpgsrn
    >>> def my_iterate(problem, x0, parameters):
    ...     for step in hpgsrn.iterate(problem, x0, parameters):  # Your code goes here.
    ...         yield step.x, step.mu
    >>> case = {"loss": "least-squares", "A": [[1, 2]], "b": [3], "lam": 0.1, "q": 0.5}
    >>> verify_port(my_iterate, cases=[case | {"x0": [0, 0], "parameters": {}}]).ok
    True
    """
    scope, known = Scope(loss, q, section5), dict(known_deviations or {})
    _require_rules(known, PORT_RULES)
    total = Verdict(Declared(**declarations).departures, known)
    is_as_in_section_5 = _AS_IN_SECTION_5.keys().isdisjoint(declarations)
    if is_as_in_section_5:
        declarations |= _AS_IN_SECTION_5
    port = _Port(iterate, Declared(**declarations), scope, known, is_as_in_section_5)

    failures: list[Verdict] = []

    def count(verdict: Verdict) -> Verdict | None:
        total.absorb(verdict)
        if not verdict.violations:
            return None
        failures.append(verdict)
        return verdict

    if cases is not None:
        for case in cases:
            count(port.verdict(case))
    else:
        if takes(iterate, "x0") and not known:  # Otherwise it need not take the Newton steps.
            total.required_losses = scope.losses
        with threadpool_limits(1):  # The other cores are busy judging.
            for _, verdict in until_a_failure(map(port.jobs, batches(scope, seed))):
                count(verdict)
        smallest_failure(runs(scope.losses), examples, seed, lambda case: count(port.verdict(case)))
    if failures:
        shown = clearest(failures, total.rule)
        A = (shown.case or {})["A"]
        is_small_and_plain = isinstance(A, list) and np.size(A) <= LARGEST_PRINTED
        if cases is None and not is_small_and_plain:
            shown = reduced(shown, port.verdict)
        total.case, total.violations = shown.case, shown.violations
        total.guarantees, total.residual = shown.guarantees, shown.residual
    return total


def _require_rules(known: Mapping[str, str], rules: tuple[str, ...]) -> None:
    if unknown := set(known) - set(rules):
        raise InputError(f"{min(unknown)!r} is not a rule; the rules are {', '.join(rules)}")


def _with_mu_pinned(case: Case) -> Case:
    """A vector is built for one μ₀, and a port that clips to this range has no other choice."""
    mu = case["mu"] or 1
    pinned = {"mu_min": mu, "mu_max": float(np.nextafter(mu, np.inf))}
    steps = min(case["steps"], _PINNED_STEPS)
    return case | {"parameters": case["parameters"] | pinned, "steps": steps}


@dataclass
class _Port:
    iterate: Callable[..., Iterable[Any]]
    declared: Declared
    scope: Scope
    known_deviations: dict[str, str]
    may_bound_zeta: bool
    first_mu: float | None = None
    """Of the latest run."""

    @property
    def is_tunable(self) -> bool:
        return takes(self.iterate, "parameters") and not self.scope.section5

    @property
    def takes_epsilon(self) -> bool:
        """By name, since a port that takes any keyword may never have heard of this one."""
        return "epsilon" in inspect.signature(self.iterate).parameters

    def jobs(self, cases: Mapping[str, Case]) -> dict[str, Job]:
        jobs: dict[str, Job] = {}
        for name, case in cases.items():
            is_designed = name in designed_problems(self.scope)
            if not (is_designed or takes(self.iterate, "x0")) and any(case["x0"]):
                continue  # From 0, its λ could let in thousands of columns.
            jobs[name] = self._job(case if is_designed else case | {"drawn": True})
            if is_designed and self.is_tunable and self.first_mu != (case["mu"] or 1):
                jobs[f"{name}-pinned"] = self._job(_with_mu_pinned(case))
        return jobs

    def verdict(self, case: Case) -> Verdict:
        return self._job(case)()

    def _fitted(self, case: Case) -> Case:
        """The case with a q, parameters and an ε that the port can take."""
        fitted = case | {"q": self.scope.q or case["q"]}
        if "epsilon" in case and not self.takes_epsilon:
            fitted["epsilon"] = max(case["epsilon"], EPSILON)
        return fitted if self.is_tunable else fitted | {"parameters": {}}

    def _job(self, case: Case) -> Callable[[], Verdict]:
        """Run the case now, for judging later. Only one with `steps` must take them all."""
        case = self._fitted(case)
        verdict = Verdict(known_deviations=self.known_deviations, case=case)
        terms = Terms(case.get("steps", 0), case.get("epsilon"), may_hide_last_point=True)
        problem, parameters = problem_of(case), parameters_of(case)
        iterates: list[Iterate] = []
        try:
            run = self._run(problem, case, parameters)
            iterates.extend(islice(run, case.get("steps", USUAL_STEPS) + 1))
        except Exception as error:
            verdict.add(without_size("crash", "an iterate", repr(error), k=len(iterates)))
            terms = Terms()
        self.first_mu = iterates[0].mu if iterates else None
        starts_at_x0 = bool(iterates) and self.declared.equates(iterates[0].x, case["x0"])
        if terms.steps and takes(self.iterate, "x0") and not starts_at_x0:
            why = "the run does not start at x0"
            verdict.add(without_size("setup", "x0 first", "another x, or none", why))
        if self.scope.section5:
            terms = replace(terms, mu=BARZILAI_BORWEIN)
        # On a designed problem Lanczos is sure to converge.
        terms = replace(terms, may_bound_zeta=self.may_bound_zeta and "drawn" in case)
        return partial(judge_run, problem, parameters, self.declared, iterates, verdict, terms)

    def _run(self, problem: Problem, case: Case, parameters: Parameters) -> Iterator[Iterate]:
        offered = {"x0": np.array(case["x0"], dtype=float), "parameters": parameters}
        taken = {name: value for name, value in offered.items() if takes(self.iterate, name)}
        if "epsilon" in case and self.takes_epsilon:
            taken["epsilon"] = case["epsilon"]
        n, last = problem.A.shape[1], None
        for k, item in enumerate(self.iterate(problem, **taken)):
            told = fields_of(item)
            x, x_bar = _vector("x", told, n), _optional_vector("x_bar", told, n)
            yield Iterate(k, x, told["mu"], x_bar, told["mu_bar"], told["alpha"])
            x_next = _optional_vector("x_next", told, n)
            last = None if x_next is None else Iterate(k + 1, x_next)
        if last:
            yield last


def _vector(name: str, told: Mapping[str, Any], n: int) -> Array:
    """A copy, because a port may reuse its arrays."""
    x = real_vector(name, told[name])
    if len(x) != n:
        raise InputError(f"{name} has {len(x)} entries, but A has {n} columns")
    return x


def _optional_vector(name: str, told: Mapping[str, Any], n: int) -> Array | None:
    return None if told[name] is None else _vector(name, told, n)


def port_checks(
    iterate: Callable[..., Iterable[Any]] | None = None,
    *,
    prox: Callable[..., Any] | None = None,
    qs: Iterable[float] | None = None,
    known_deviations: Mapping[str, str] | None = None,
    **options: Any,
) -> list[Any]:
    """Turn `verify_port` and `verify_prox` into pytest tests, one for each rule.

    Parameters
    ----------
    iterate : callable, optional
        The port, as for `verify_port`.
    prox : callable, optional
        Its prox, as for `verify_prox`.
    qs : iterable of float, optional
        The exponents at which to test the prox. The default is `q`, if that is given.
    known_deviations : dict, optional
        Maps each rule that the port breaks on purpose to the reason. Its test is expected to
        fail, and is reported as a failure once the port keeps the rule.
    **options
        Passed on to `verify_port`.

    Returns
    -------
    list
        Values for ``pytest.mark.parametrize``. Each is a function to call without arguments.
        The port is run once, by the first of them that is called.

    Examples
    --------
    >>> import hpgsrn, pytest
    >>> checks = port_checks(hpgsrn.iterate, prox=hpgsrn.prox)
    >>> @pytest.mark.parametrize("check", checks)
    ... def test_port(check):
    ...     check()
    >>> [check.id for check in checks[:3]]
    ['iterate-S1', 'iterate-prox', 'iterate-search']
    """
    known = dict(known_deviations or {})
    _require_rules(known, PORT_RULES + PROX_RULES)
    checks: list[Any] = []
    if iterate:
        checks += _checks("iterate", partial(verify_port, iterate, **options), PORT_RULES, known)
    if prox:
        if qs is None and options.get("q"):
            qs = [options["q"]]
        verify = partial(verify_prox, prox, qs, precision=options.get("precision", "float64"))
        checks += _checks("prox", verify, PROX_RULES, known)
    return checks


def _checks(
    title: str, verify: Callable[..., Verdict], rules: tuple[str, ...], known: Mapping[str, str]
) -> Iterator[Any]:
    import pytest  # Slow to import.

    deviations = {rule: known[rule] for rule in rules if rule in known}
    verify_once = cache(partial(verify, known_deviations=deviations))
    for rule in rules:
        marks = [pytest.mark.xfail(reason=known[rule], strict=True)] if rule in known else []
        check = partial(_require_kept, verify_once, rule)
        yield pytest.param(check, id=f"{title}-{rule}", marks=marks)


def _require_kept(verify: Callable[[], Verdict], rule: str) -> None:
    verdict = verify()
    if verdict.by_rule[rule] or not verdict.decided:
        raise AssertionError(verdict.explain())
