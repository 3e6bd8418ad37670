"""The public Hypothesis strategies: what they reach, how they shrink, and what they refuse."""

import doctest
import re
from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest
from hypothesis import Phase, find, given, settings
from hypothesis import strategies as st

from hpgsrn import InputError, LeastSquares, Logistic, Parameters
from hpgsrn_checks import strategies

# So many draws that finding a common kind of case takes no luck. The search ends at the first.
SEARCH = settings(max_examples=5000, database=None, phases=[Phase.generate])
SHRINK = settings(SEARCH, phases=[Phase.generate, Phase.shrink])
FEW = settings(max_examples=settings.default.max_examples // 4)


def has_columns_of_very_different_scale(problem):
    sizes = abs(problem.A).max(axis=0)
    return 0 < 1e4 * sizes.min() < sizes.max()


def has_duplicate_columns(problem):
    columns = [column for column in problem.A.T if len(set(column)) > 2]
    return any(np.array_equal(u, v) for u, v in combinations(columns, 2))


KINDS = {
    "columns of very different scale": has_columns_of_very_different_scale,
    "duplicate columns": has_duplicate_columns,
    "wide": lambda problem: problem.A.shape[0] < problem.A.shape[1],
    "tall": lambda problem: problem.A.shape[0] > problem.A.shape[1],
    "least squares": lambda problem: isinstance(problem.loss, LeastSquares),
    "logistic": lambda problem: isinstance(problem.loss, Logistic),
    "q = 2/3": lambda problem: problem.q == 2 / 3,
    "small q": lambda problem: problem.q < 0.2,
    "large q": lambda problem: problem.q > 0.8,
}


@pytest.mark.parametrize("kind", KINDS)
def test_problems_reach(kind):
    assert KINDS[kind](find(strategies.problems(), KINDS[kind], settings=SEARCH))


@pytest.mark.parametrize(
    ("name", "loss", "q"),
    [("least-squares", LeastSquares, 0.3), ("logistic", Logistic, Fraction(2, 3))],
)
@FEW
@given(data=st.data())
def test_problems_have_the_loss_and_exponent_asked_for(data, name, loss, q):
    problem = data.draw(strategies.problems(loss=name, q=q))
    assert type(problem.loss) is loss
    assert problem.q == q
    assert max(problem.A.shape) <= 6
    assert abs(problem.A).max() <= 4000
    assert 1e-4 <= problem.lam <= 9


@FEW
@given(strategies.parameters())
def test_parameters_admit_any_constant_mu_from_1_to_1e10(parameters):
    assert parameters.mu_min <= 1
    assert parameters.mu_max >= 1e10


def test_parameters_shrink_to_the_defaults():
    found = find(strategies.parameters(), lambda p: p.b2 >= 1, settings=SHRINK)
    assert found == Parameters(b2=1)


def test_a_failing_problem_is_shrunk_and_printed_as_a_call():
    @SHRINK
    @given(strategies.problems())
    def lam_is_small(problem):
        assert problem.lam < 1

    with pytest.raises(AssertionError) as failure:
        lam_is_small()
    printed = "".join(failure.value.__notes__)
    # Older versions of Hypothesis print A as an array, and an argument to a line.
    call = r"Problem\(.*\[\[1\.0?\]\].*LeastSquares\(\[1\.0\]\),\s+lam=1\.0,\s+q=0\.5"
    assert re.search(call, printed, re.S), printed


@pytest.mark.parametrize("loss", ["hinge", "", LeastSquares, LeastSquares([1]), ["logistic"], 0.5])
def test_an_unknown_loss_is_refused_before_any_draw(loss):
    with pytest.raises(InputError, match='loss must be "least-squares" or "logistic", not'):
        strategies.problems(loss=loss)


@pytest.mark.parametrize("q", [0, 1, float("nan"), "1/2", st.floats(0.1, 0.9)])
def test_an_impossible_q_is_refused_before_any_draw(q):
    with pytest.raises(InputError, match="q must be a finite number strictly between 0 and 1"):
        strategies.problems(q=q)


def test_the_docstrings_examples_run():
    results = doctest.testmod(strategies)
    assert results.attempted > 0
    assert results.failed == 0
