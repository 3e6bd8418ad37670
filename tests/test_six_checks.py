"""The six checks of theory_tests/ can fail: faults in the reference, and the files that go red."""

import importlib.util
import inspect
import textwrap
from dataclasses import replace
from itertools import count, islice

import pytest
from hypothesis import Phase, assume, given, settings
from hypothesis import strategies as st

import hpgsrn
from hpgsrn import iterate
from hpgsrn.method import algorithms, proximal
from hpgsrn.model.functions import Functions
from hpgsrn_checks.claims.paper import THE_SIX
from hpgsrn_checks.claims.registry import select
from hpgsrn_checks.harness.examiner import Examiner
from theory_tests import support
from theory_tests.support import FiniteRun, counted

pytestmark = pytest.mark.searches

PROX, CURVATURE, SUPPORT = "prox_lower_bound", "curvature_bound", "support_identification"
DECREASE, RATES, EXAMPLE = "monotone_decrease", "rates", "example_1"

# name: (function, its text, the faulty text)
FAULTS = {
    "the prox keeps local minimisers": (proximal.threshold, "return ", "return 0.95 * "),
    "the prox's threshold is too high": (proximal.threshold, "return ", "return 1.05 * "),
    "the prox shrinks too much": (proximal.unchecked_prox, "ratio = ", "ratio = 1.1 * "),
    "the prox gets half its weight": (algorithms.algorithm_3_1, "lam / mu_l", "lam / mu_l / 2"),
    "Algorithm 3.1 takes any decrease": (algorithms.algorithm_3_1, "p.alpha / 2", "0"),
    "Algorithm 3.1 asks for twice the decrease": (algorithms.algorithm_3_1, "alpha / 2", "alpha"),
    "Algorithm 3.1 reports its first μ": (algorithms.algorithm_3_1, "x_l, mu_l, l", "x_l, mu, l"),
    "(S5) takes any decrease": (algorithms.armijo, "p.rho *", "0 *"),
    "(S5) backtracks once too often": (algorithms.armijo, "return m", "return m + 1"),
    "(S3) ignores the signs": (algorithms.algorithm_3_2, "same_signs(x, x_bar)", "x.any()"),
    "(S3) ignores the curvature": (algorithms.algorithm_3_2, "omega >= omega_bar / 2", "True"),
    "(S3) asks for all the curvature": (algorithms.algorithm_3_2, "omega_bar / 2", "omega_bar"),
    "(S3) never holds": (algorithms.algorithm_3_2, "same_signs(x, x_bar)", "False"),
    "the exponent is 1% too large": (Functions.__init__, "(problem.q)", "(problem.q * 1.01)"),
    "the prox has 1 − q for the exponent": (algorithms.algorithm_3_1, "mu_l, q)", "mu_l, 1 - q)"),
    "the prox's exponent is 1% too large": (proximal.unchecked_prox, "size**q", "size**(q * 1.01)"),
}


@pytest.fixture
def plant(monkeypatch):
    """Swap the code inside the function, so that the fault reaches all who imported it."""

    def plant(fault):
        function, old, new = FAULTS[fault]
        source = textwrap.dedent(inspect.getsource(function))
        assert source.count(old) == 1
        namespace = dict(function.__globals__)
        exec(source.replace(old, new), namespace)
        monkeypatch.setattr(function, "__code__", namespace[function.__name__].__code__)

    return plant


def load(file, *phases):
    """A fresh copy of the file, whose tests go through these phases of Hypothesis only."""
    usual = settings.default
    quiet = settings(phases=phases, database=None, derandomize=True, report_multiple_bugs=False)
    settings.register_profile("usual", usual)
    settings.register_profile("planted", quiet)
    spec = importlib.util.find_spec(f"theory_tests.test_{file}")
    module = importlib.util.module_from_spec(spec)
    settings.load_profile("planted")
    try:
        spec.loader.exec_module(module)
    finally:
        settings.load_profile("usual")
    return module


def run_the_corners(file):
    """Run every `@example` of the file, and nothing that is drawn."""
    for test in vars(load(file, Phase.explicit)).values():
        if hasattr(test, "hypothesis"):
            test()


CAUGHT_BY = {
    "the prox keeps local minimisers": [PROX, CURVATURE],
    "the prox's threshold is too high": [PROX, CURVATURE],
    "the prox shrinks too much": [PROX, CURVATURE, DECREASE],
    "the prox gets half its weight": [CURVATURE, DECREASE],
    "Algorithm 3.1 takes any decrease": [DECREASE],
    "Algorithm 3.1 asks for twice the decrease": [DECREASE],
    "Algorithm 3.1 reports its first μ": [CURVATURE],
    "(S5) takes any decrease": [DECREASE],
    "(S5) backtracks once too often": [DECREASE, RATES, EXAMPLE],
    "(S3) ignores the signs": [SUPPORT],
    "(S3) ignores the curvature": [CURVATURE],
    "(S3) asks for all the curvature": [CURVATURE, SUPPORT, RATES],
    "(S3) never holds": [CURVATURE, SUPPORT, RATES, EXAMPLE],
    "the exponent is 1% too large": [CURVATURE, SUPPORT, DECREASE, RATES, EXAMPLE],
    "the prox has 1 − q for the exponent": [CURVATURE],
    "the prox's exponent is 1% too large": [PROX, CURVATURE, DECREASE, EXAMPLE],
}


@pytest.mark.parametrize(
    ("fault", "file"), [(fault, file) for fault in FAULTS for file in CAUGHT_BY[fault]]
)
def test_a_corner_catches_the_fault(plant, fault, file):
    plant(fault)
    with pytest.raises(AssertionError) as failure:
        run_the_corners(file)
    assert "explicit" in failure.value.__notes__[0]


def is_refuted_by_a_hand_made_case(claims):
    for source in dict.fromkeys(claim.source for claim in claims):
        examiner = Examiner([claim for claim in claims if claim.source is source])
        for case in source.fixed:
            examiner.visit(case)
            if any(tally.counterexample for tally in examiner.tallies.values()):
                return True
    return False


@pytest.mark.parametrize(
    ("fault", "file"),
    [(fault, file) for fault in FAULTS for file in CAUGHT_BY[fault]],
)
def test_the_claims_under_a_title_catch_what_its_file_does(plant, fault, file):
    titles = dict(zip([PROX, CURVATURE, SUPPORT, DECREASE, RATES, EXAMPLE], THE_SIX, strict=True))
    plant(fault)
    assert is_refuted_by_a_hand_made_case(select(THE_SIX[titles[file]]))


# Each of these faults spoils nearly every case, so the search needs no luck.
@pytest.mark.parametrize(
    ("fault", "file", "test", "shrunk"),
    [
        ("the prox keeps local minimisers", PROX, "the_bound_is_attained", "w=1.0,q=0.5"),
        ("the exponent is 1% too large", CURVATURE, "the_curvature_is", "Problem([[1.0]],"),
        ("(S3) never holds", SUPPORT, "a_support_that", "20,0)"),
        ("Algorithm 3.1 asks for twice the decrease", DECREASE, "that_decrease", "lam=1.0"),
        ("(S5) backtracks once too often", RATES, "the_rate_is", "b2=1.0"),
        ("the prox shrinks too much", EXAMPLE, "the_ratio_of", "mu=40.0"),
    ],
)
def test_hypothesis_finds_and_shrinks_a_case_of_its_own(plant, fault, file, test, shrunk):
    tests = vars(load(file, Phase.generate, Phase.shrink))
    (name,) = (name for name in tests if name.startswith(f"test_{test}"))
    plant(fault)
    with pytest.raises(AssertionError) as failure:
        tests[name]()
    printed = "".join(failure.value.__notes__[0].split())
    assert f"{name}(" in printed
    assert shrunk in printed


def freezes_at_step_100(steps):
    for step in steps:
        if step.k == 100:
            yield from (replace(step, k=k, x_next=step.x) for k in count(100))
        yield step


def quits_after_two_steps(steps):
    return islice(steps, 2)


@pytest.fixture
def spoil(monkeypatch):
    """Pass the steps of every run in one arithmetic through a function."""

    def spoil(change, in_float64):
        def spoilt(problem, *args, **kwargs):
            steps = iterate(problem, *args, **kwargs)
            return change(steps) if (problem.digits is None) == in_float64 else steps

        monkeypatch.setattr(hpgsrn, "iterate", spoilt)

    return spoil


@pytest.mark.parametrize("file", [CURVATURE, SUPPORT, DECREASE, RATES, EXAMPLE])
def test_a_run_that_ends_early_fails(spoil, file):
    spoil(quits_after_two_steps, in_float64=False)
    with pytest.raises(AssertionError, match="the run ends early, after 2 steps"):
        run_the_corners(file)


@pytest.mark.parametrize(
    ("file", "in_float64"),
    [*((file, False) for file in (CURVATURE, SUPPORT, DECREASE, RATES, EXAMPLE)), (SUPPORT, True)],
)
def test_a_run_that_sticks_late_fails(spoil, file, in_float64):
    spoil(freezes_at_step_100, in_float64)
    with pytest.raises(AssertionError, match="the run sticks at step 100"):
        run_the_corners(file)


def test_too_few_cases_that_meet_the_hypotheses_fail():
    @counted()
    @given(st.sampled_from(range(10)))
    def holds_on_three_cases(n):
        assume(n < 3)

    with pytest.raises(AssertionError, match="only 3 cases met the hypotheses"):
        holds_on_three_cases()


def test_shrinking_ends_when_its_time_is_up(monkeypatch):
    monkeypatch.setattr(support, "SHRINKING_SECONDS", -1)
    failures = []

    @counted()
    @given(st.lists(st.integers(), min_size=5))
    def fails_unless_all_zero(numbers):
        if any(numbers):
            failures.append(numbers)
        assert not any(numbers)

    with pytest.raises(AssertionError) as failure:
        fails_unless_all_zero()
    assert all(numbers == failures[0] for numbers in failures)
    assert str(failures[0][-1]) in "".join(failure.value.__notes__)


@settings(max_examples=10)
@given(support.runs(max_steps=2))
def test_a_run_prints_as_the_call_that_builds_it(run):
    again = eval(repr(run), {**vars(hpgsrn), "FiniteRun": FiniteRun})
    assert [list(step.x_next) for step in again.steps()] == [list(s.x_next) for s in run.steps()]
