"""The narrow sets over both losses and a dozen q, on their first steps alone.

Later steps depend on rounding, so whatever a set must show, it must show by then.
HPGSRN_ZOO_EXAMPLES turns the whole sweep on.
"""

import os
from functools import cache
from itertools import product

import pytest

from hpgsrn_checks import Verdict
from hpgsrn_checks.cases.building import parameters_of, problem_of
from hpgsrn_checks.oracle.declared import Declared, Iterate
from hpgsrn_checks.oracle.judge import judge_run
from hpgsrn_checks.oracle.terms import BARZILAI_BORWEIN, Terms
from hpgsrn_checks.oracle.vectors.sets import PROBLEMS, Scope, designed_problems

from . import zoo
from .running import first_pairs, sure_steps

IS_WHOLE = bool(os.environ.get("HPGSRN_ZOO_EXAMPLES"))
QS = (0.01, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 2 / 3, 0.7, 0.8, 0.9, 0.99)
SWEPT = list(product(("least-squares", "logistic"), QS)) if IS_WHOLE else [("logistic", 0.7)]

port = cache(zoo.port)


def on_first_steps(iterate, name, case, declarations):
    steps = sure_steps(name, case)
    problem, parameters, verdict = problem_of(case), parameters_of(case), Verdict()
    pairs = first_pairs(iterate, case, steps, constant=case["mu"])
    iterates = [Iterate(k, x.astype(float), mu) for k, (x, mu) in enumerate(pairs)]
    terms = Terms(steps, case["epsilon"], case["mu"] or BARZILAI_BORWEIN)
    judge_run(problem, parameters, Declared(**declarations), iterates, verdict, terms)
    return verdict


def built_problems(loss, q, section5):
    """Those that exist for every q, with the small ones first."""
    in_scope = designed_problems(Scope(loss, q, section5))
    cases = [(name, case) for name, case in in_scope.items() if name not in PROBLEMS]
    return sorted(cases, key=lambda named: len(named[1]["A"]) * len(named[1]["x0"]))


def is_caught(fault, loss, q):
    design, _, _, *edits = zoo.FAULTS[fault]
    problems = built_problems(loss, q, section5=fault not in zoo.NEEDS_OTHER_SETTINGS)
    return any(
        on_first_steps(port(*edits), name, case, {}).violations
        for name, case in problems
        if f"-{design}" in name
    )


@pytest.mark.parametrize(("loss", "q"), SWEPT)
def test_every_fault_that_can_occur_is_caught(loss, q):
    harmless = set()
    if loss != "logistic":
        harmless |= zoo.NEEDS_LOGISTIC
    if q == 0.5:
        harmless.add("q fixed at 1/2")
    faults = [fault for fault in zoo.FAULTS if fault not in harmless]
    print(f"{len(faults)} wrong ports")
    assert [fault for fault in faults if not is_caught(fault, loss, q)] == []


@pytest.mark.parametrize("name", zoo.KEEPS_SECTION_5_MU if IS_WHOLE else ["float32"])
@pytest.mark.parametrize(("loss", "q"), SWEPT)
def test_a_right_port_breaks_no_rule_and_decides_every_branch(loss, q, name):
    declarations, *edits = zoo.RIGHT[name]
    total = Verdict()
    for problem, case in built_problems(loss, q, section5=True):
        total.absorb(on_first_steps(port(*edits), problem, case, declarations))
    print(total.counts)
    assert total.ok, total.explain()
    assert (total.missed, total.largest_newton) == ([], 523)
