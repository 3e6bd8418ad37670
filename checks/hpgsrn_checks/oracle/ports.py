"""Verify a port written in Python, as a plain function or as pytest parameters."""

import inspect
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cache, partial
from itertools import islice
from typing import Any

import numpy as np

from hpgsrn import InputError
from hpgsrn.validation import real_vector

from ..harness.claim import Case
from ..harness.search import smallest_failure
from ..harness.strategies import parameters_of, problem_of, runs
from .declared import Declared
from .iterate import Iterate
from .judge import judge_run
from .problems import PROBLEMS, STEPS
from .prox_check import PROX_RULES, verify_prox
from .verdict import RULES, Verdict, Violation

PORT_RULES = (*RULES, "crash")


def verify_port(
    iterate: Callable[..., Iterable[Any]],
    *,
    examples: int = 200,
    seed: int = 0,
    cases: Iterable[Case] | None = None,
    known_deviations: Mapping[str, str] | None = None,
    **declarations: Any,
) -> Verdict:
    """Judge iterate(problem, x0=..., parameters=...) on the test vectors and on drawn problems.

    It yields one item for each k: a pair (x, μ), or an object or a dict with `x` and `mu`, and
    perhaps `x_next`, `x_bar`, `mu_bar` and `alpha`. A failing problem is shrunk. `cases` replaces
    all those problems. `known_deviations` maps a rule to the reason why the port breaks it.
    `declarations` are those of a trace's header, such as precision="float32".
    """
    declared, known = Declared(**declarations), dict(known_deviations or {})
    _require_rules(known, PORT_RULES)
    total = Verdict(declared.departures, known)

    failures: list[Verdict] = []

    def failure_of(case: Case) -> Verdict | None:
        verdict = Verdict(known_deviations=known, case=case)
        _judge_case(iterate, case, declared, verdict)
        total.absorb(verdict)
        if not verdict.violations:
            return None
        failures.append(verdict)
        return verdict

    for case in PROBLEMS.values() if cases is None else cases:
        failure_of(case)
    if cases is None and examples:
        smallest_failure(runs(("least-squares", "logistic")), examples, seed, failure_of)
    telling = [failure for failure in failures if failure.rule == total.rule] or failures
    if telling:
        # Among equals, shrinking makes the latest the simplest.
        clearest = min(reversed(telling), key=_obscurity)
        total.case, total.violations = clearest.case, clearest.violations
    return total


def _obscurity(failure: Verdict) -> tuple[bool, int]:
    """An explained failure teaches most, and then a small one."""
    is_explained = any(v.explanation for v in failure.violations if v.rule == failure.rule)
    return not is_explained, np.size((failure.case or {})["A"])


def _require_rules(known: Mapping[str, str], rules: tuple[str, ...]) -> None:
    if unknown := set(known) - set(rules):
        raise InputError(f"{min(unknown)!r} is not a rule; the rules are {', '.join(rules)}")


def _judge_case(
    iterate: Callable[..., Iterable[Any]], case: Case, declared: Declared, verdict: Verdict
) -> None:
    takes = inspect.signature(iterate).parameters
    takes_all = any(p.kind is p.VAR_KEYWORD for p in takes.values())
    if not (takes_all or "parameters" in takes):
        case = case | {"parameters": {}}
    problem, parameters = problem_of(case), parameters_of(case)
    offered = {"x0": np.array(case["x0"], dtype=float), "parameters": parameters}
    iterates: list[Iterate] = []
    try:
        with np.errstate(all="ignore"):
            items = iterate(
                problem, **{n: v for n, v in offered.items() if takes_all or n in takes}
            )
            iterates.extend(_iterates(islice(items, STEPS), problem.A.shape[1]))
    except Exception as error:
        verdict.add(Violation("crash", "an iterate", repr(error), 1, k=len(iterates)))
    judge_run(problem, parameters, declared, iterates, verdict)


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
