"""Verify a port written in Python, as a plain function or as pytest parameters."""

import inspect
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cache, partial
from itertools import islice
from typing import Any

import numpy as np

from hpgsrn import InputError
from hpgsrn.numerics.newton_system import CG_TOLERANCE, ITERATIVE_FROM
from hpgsrn.validation import real_vector

from ..cases.building import parameters_of, problem_of
from ..cases.recipes import runs
from ..cases.search import Case, smallest_failure
from .declared import Declared
from .iterate import Iterate
from .judge import judge_run
from .prox_check import PROX_RULES, verify_prox
from .terms import BARZILAI_BORWEIN, Terms
from .vectors.sets import STEPS, Scope, problems_in
from .verdict import RULES, Verdict, Violation

PORT_RULES = (*RULES, "setup", "crash")
_AS_IN_SECTION_5: dict[str, Any] = {
    "solve_tolerance": CG_TOLERANCE,
    "zeta": "estimate",
    "inexact_from": ITERATIVE_FROM,
}
"""Lanczos and CG on large supports, allowed to a port that declares none of the three."""
_PINNED_STEPS = 3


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
    """Judge iterate(problem, x0=..., parameters=...) on the test vectors and on drawn problems.

    It yields one item for each k: a pair (x, μ), or an object or a dict with `x` and `mu`, and
    perhaps `x_next`, `x_bar`, `mu_bar` and `alpha`. A failing problem is shrunk. `cases` replaces
    all those problems. `known_deviations` maps a rule to the reason why the port breaks it.
    `loss`, `q` and `section5` narrow the problems; μ_k is the port's own unless `section5` is set.
    `declarations` are those of a trace's header, such as precision="float32".
    """
    scope, known = Scope(loss, q, section5), dict(known_deviations or {})
    _require_rules(known, PORT_RULES)
    total = Verdict(Declared(**declarations).departures, known)
    if not _AS_IN_SECTION_5.keys() & declarations.keys():
        declarations |= _AS_IN_SECTION_5
    port = _Port(iterate, Declared(**declarations), section5)

    failures: list[Verdict] = []

    def failure_of(case: Case) -> Verdict | None:
        verdict = Verdict(known_deviations=known, case=port.fitted(case, scope))
        port.judge(verdict)
        total.absorb(verdict)
        if not verdict.violations:
            return None
        failures.append(verdict)
        return verdict

    for case in problems_in(scope).values() if cases is None else cases:
        failure_of(case)
        if cases is None and port.strays_from_mu(case):
            failure_of(_with_mu_pinned(case))
    if cases is None and examples:
        smallest_failure(runs(scope.losses), examples, seed, failure_of)
    telling = [failure for failure in failures if failure.rule == total.rule] or failures
    if telling:
        # Among equals, shrinking makes the latest the simplest.
        clearest = min(reversed(telling), key=_obscurity)
        total.case, total.violations = clearest.case, clearest.violations
        total.guarantees, total.residual = clearest.guarantees, clearest.residual
    return total


def _obscurity(failure: Verdict) -> tuple[bool, int]:
    """An explained failure teaches most, and then a small one."""
    is_explained = any(v.explanation for v in failure.violations if v.rule == failure.rule)
    return not is_explained, np.size((failure.case or {})["A"])


def _require_rules(known: Mapping[str, str], rules: tuple[str, ...]) -> None:
    if unknown := set(known) - set(rules):
        raise InputError(f"{min(unknown)!r} is not a rule; the rules are {', '.join(rules)}")


def _with_mu_pinned(case: Case) -> Case:
    """A vector bites at its own μ₀, and a port that clips to this range has no other choice."""
    mu = case["mu"] or 1
    pinned = {"mu_min": mu, "mu_max": float(np.nextafter(mu, np.inf))}
    steps = min(case["steps"], _PINNED_STEPS)
    return case | {"parameters": case["parameters"] | pinned, "steps": steps}


@dataclass
class _Port:
    iterate: Callable[..., Iterable[Any]]
    declared: Declared
    section5: bool
    first_mu: float | None = None
    """Of the latest run."""

    def takes(self, name: str) -> bool:
        arguments = inspect.signature(self.iterate).parameters
        return name in arguments or any(a.kind is a.VAR_KEYWORD for a in arguments.values())

    @property
    def is_tunable(self) -> bool:
        return self.takes("parameters") and not self.section5

    def fitted(self, case: Case, scope: Scope) -> Case:
        return case | {"q": scope.q or case["q"]} | ({} if self.is_tunable else {"parameters": {}})

    def strays_from_mu(self, case: Case) -> bool:
        return self.is_tunable and self.first_mu != (case["mu"] or 1)

    def judge(self, verdict: Verdict) -> None:
        """Run the verdict's case. Only a test vector has steps that must all be taken."""
        case = verdict.case or {}
        problem, parameters, steps = problem_of(case), parameters_of(case), case.get("steps", STEPS)
        offered = {"x0": np.array(case["x0"], dtype=float), "parameters": parameters}
        terms = Terms(case.get("steps", 0), case.get("epsilon"), may_hide_last_point=True)
        iterates: list[Iterate] = []
        try:
            with np.errstate(all="ignore"):
                items = self.iterate(problem, **{n: v for n, v in offered.items() if self.takes(n)})
                iterates.extend(islice(_iterates(items, problem.A.shape[1]), steps + 1))
        except Exception as error:
            verdict.add(Violation("crash", "an iterate", repr(error), 1, "", len(iterates), ""))
            terms = Terms()
        self.first_mu = iterates[0].mu if iterates else None
        first = iterates[0].x if iterates else None
        if terms.steps and self.takes("x0") and not self.declared.equates(first, case["x0"]):
            why = "the run does not start at x0"
            verdict.add(Violation("setup", "x0 first", "another x, or none", 1, why, measure=""))
        if self.section5:
            terms = replace(terms, mu=BARZILAI_BORWEIN)
        judge_run(problem, parameters, self.declared, iterates, verdict, terms)


def _iterates(items: Iterable[Any], n: int) -> Iterator[Iterate]:
    def vector(name: str) -> Any:
        if get(name) is None and name != "x":
            return None
        if len(x := real_vector(name, get(name))) != n:  # A copy: a port may reuse its arrays.
            raise InputError(f"{name} has {len(x)} entries, but A has {n} columns")
        return x

    x_next = None
    for k, item in enumerate(items):
        if isinstance(item, tuple) and not hasattr(item, "x"):
            item = dict(zip(("x", "mu"), item, strict=True))
        get = item.get if isinstance(item, Mapping) else partial(_attribute, item)
        yield Iterate(k, vector("x"), get("mu"), vector("x_bar"), get("mu_bar"), get("alpha"))
        x_next = vector("x_next")
    if x_next is not None:
        yield Iterate(k + 1, x_next)


def _attribute(item: Any, name: str) -> Any:
    return getattr(item, name, None)


def port_checks(
    iterate: Callable[..., Iterable[Any]] | None = None,
    *,
    prox: Callable[..., Any] | None = None,
    qs: Iterable[float] | None = None,
    known_deviations: Mapping[str, str] | None = None,
    **options: Any,
) -> list[Any]:
    """pytest parameters, one for each rule. Each is a function to call without arguments.

    A known deviation is an expected failure, which fails in turn once the port is mended.
    """
    import pytest

    known = dict(known_deviations or {})
    _require_rules(known, PORT_RULES + PROX_RULES)
    suites: dict[str, tuple[Callable[..., Verdict], tuple[str, ...]]] = {}
    if iterate:
        suites["iterate"] = partial(verify_port, iterate, **options), PORT_RULES
    if prox:
        precision = options.get("precision", "float64")
        qs = [options["q"]] if qs is None and options.get("q") else qs
        suites["prox"] = partial(verify_prox, prox, qs, precision=precision), PROX_RULES
    parameters = []
    for suite, (verify, rules) in suites.items():
        verdict = cache(
            partial(verify, known_deviations={r: known[r] for r in rules if r in known})
        )
        for rule in rules:
            marks = [pytest.mark.xfail(reason=known[rule], strict=True)] if rule in known else []
            check = partial(_require_kept, verdict, rule)
            parameters.append(pytest.param(check, id=f"{suite}-{rule}", marks=marks))
    return parameters


def _require_kept(verify: Callable[[], Verdict], rule: str) -> None:
    verdict = verify()
    if verdict.by_rule[rule] or not verdict.decided:
        raise AssertionError(verdict.explain())
