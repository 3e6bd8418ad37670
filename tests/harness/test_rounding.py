"""The rounding bounds enclose what mpmath computes."""

import operator
from fractions import Fraction
from itertools import product

import mpmath
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hpgsrn
from hpgsrn.numerics.arithmetic import with_digits
from hpgsrn_checks.cases.fixed import EACH_LOSS, PLANTED
from hpgsrn_checks.harness.runs.run import Run
from hpgsrn_checks.recompute.ball import Ball, greatest, least
from hpgsrn_checks.recompute.point import KnownProblem

exact = with_digits(700).number
OPERATIONS = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "cube": lambda a, b: a**3,
    "inverse square": lambda a, b: a**-2,
}


def encloses(found, truth):
    return not found.radius < np.inf or exact(found.low) <= truth <= exact(found.high)


sizes = st.one_of(st.floats(-320, 100), st.floats(-2, 2)).map(lambda e: 10.0**e)
values = st.builds(operator.mul, st.sampled_from([1, -1]), sizes)
spreads = st.sampled_from([0, 1e-30, 1e-15, 1e-4, 0.3, 2])


@pytest.mark.parametrize("digits", [None, 20])
@settings(derandomize=True, database=None, deadline=None, max_examples=200)
@given(values, values, spreads, spreads)
def test_each_operation_encloses_its_result_on_the_whole_range(digits, a, b, spread_a, spread_b):
    number = with_digits(digits).number
    x, y = Ball(number(a), abs(a) * spread_a), Ball(number(b), abs(b) * spread_b)
    ranges = [[exact(z.value) + side * exact(z.radius) for side in (-1, 0, 1)] for z in (x, y)]
    with np.errstate(all="ignore"):
        for operation, (s, t) in product(OPERATIONS.values(), product(*ranges)):
            assert encloses(operation(x, y), operation(s, t))
        for s, t in product(*ranges):
            assert encloses(least(x, y), min(s, t))
            assert encloses(greatest(x, y), max(s, t))
            # The exponent is itself rounded.
            assert encloses(abs(x) ** (1 / (2 - number(0.3))), abs(s) ** (1 / (2 - exact(0.3))))


def test_what_is_lost_in_a_sum_stays_in_the_radius():
    assert encloses(Ball(1e-20) + 1 - 1, exact(1e-20))
    assert encloses(Ball(1e-200) * 1e-200, exact(1e-200) ** 2)
    assert (Ball(Fraction(1, 3)) * 3 - 1).radius == 0


def test_less_than_means_beyond_doubt():
    doubtful = Ball(1.0, 0.1)
    assert (doubtful < 1.05, doubtful < 1.2, doubtful <= 0.95, 0.8 < doubtful) == (0, 1, 1, 1)
    assert float(2 ** Ball(3.0)) == 8


def assert_covered(problem, x):
    precise = hpgsrn.Problem(problem.A, problem.loss, problem.lam, problem.q, digits=400)
    rough, fine = (KnownProblem(p).at(p.start(x)) for p in (problem, precise))
    assert encloses(rough.F, fine.F.value)
    assert (abs(rough.r - fine.r) <= rough.r_error).all()
    assert (abs(rough.gradient - fine.gradient) <= rough.gradient_error).all()
    assert abs(rough.H - fine.H).max() <= rough.H_error
    return rough


@pytest.mark.parametrize("case", [*EACH_LOSS, *PLANTED], ids=lambda case: case["loss"])
@pytest.mark.parametrize("scale", [1e-8, 1, 100])
def test_the_rounding_bounds_cover_the_true_error(case, scale):
    rough = assert_covered(Run.of(case).problem, np.array(case["x0"]) * scale * 0.7)
    assert rough.F.radius < 1e-9 * max(rough.F.value, 1)


@pytest.mark.parametrize(("A_unit", "x_unit"), [(1, 1e-160), (1e-170, 1), (1e-200, 1e40)])
def test_they_cover_underflow(A_unit, x_unit):
    loss = hpgsrn.LeastSquares(np.array([1, -3]) * A_unit * x_unit)
    problem = hpgsrn.Problem(np.array([[1.1, 2], [3, -0.7]]) * A_unit, loss, 1e-300, 0.9)
    assert_covered(problem, np.array([0.3, 0.9]) * x_unit)


@pytest.mark.parametrize("seed", [0, 1])
def test_the_norm_is_found_where_a_first_draw_is_an_eigenvector(seed):
    v = np.random.default_rng(seed).standard_normal(601)
    A = 10 * np.eye(601) - 9 * np.outer(v, v) / (v @ v)  # Its eigenvalue is 1 on v, and else 10.
    problem = hpgsrn.Problem(A, hpgsrn.LeastSquares(v), 1)
    assert 10 <= KnownProblem(problem).A_norm < 10 * (1 + 1e-9)


def test_they_cover_an_intercept(regression):
    loss = hpgsrn.ModelLoss(hpgsrn.LeastSquares(regression[1] + 1e8), intercept=True)
    assert_covered(hpgsrn.Problem(regression[0][:, :3], loss, 1), [1, 2, 3])


@pytest.mark.parametrize("case", [EACH_LOSS[-1], *PLANTED], ids=lambda case: case["loss"])
def test_local_lipschitz_constants_bound_the_differences(case):
    run, rng = Run.of(case), np.random.default_rng(0)
    here = run.model.at(np.round(case["x0"], 2) * 1.0)
    for step in rng.uniform(-0.2, 0.2, (20, 2)):
        x = here.x.copy()
        x[here.S] += step
        there, distance = run.model.at(x), mpmath.norm(step)
        assert np.linalg.norm(there.gradient - here.gradient) <= here.L(0.3) * distance
        assert np.linalg.norm(there.H - here.H, 2) <= here.L_H(0.3, Ball(0.7)).high * distance
