"""One transcription, two arithmetics."""

from fractions import Fraction
from itertools import islice

import mpmath
import numpy as np
import pytest
from scipy import sparse

import hpgsrn
from hpgsrn.numerics.arithmetic import arithmetic_for, arithmetic_of, with_digits
from hpgsrn.numerics.vectors import abs_min, embed, norm, norm_inf, same_signs, sign, supp
from hpgsrn_checks.cases.building import loss_named


def small_problem(loss, q, seed, digits=None, store=np.array):
    rng = np.random.default_rng(seed)
    A, b = rng.standard_normal((6, 4)), rng.choice([-1, 1], 6)
    return hpgsrn.Problem(store(A), loss_named(loss, b), 0.05, q, digits=digits)


@pytest.mark.parametrize("loss", ["least-squares", "logistic", "cauchy", "radial"])
@pytest.mark.parametrize("q", [0.3, 0.5, 2 / 3])
def test_float64_and_mpmath_agree_step_by_step(loss, q):
    rough = hpgsrn.iterate(small_problem(loss, q, seed=1), [1, -1, 1, -1], mu=3)
    fine = hpgsrn.iterate(small_problem(loss, q, seed=1, digits=50), [1, -1, 1, -1], mu=3)
    compared = 0
    for ours, exact in islice(zip(rough, fine, strict=False), 30):
        # The line searches compare values of F, which resolve a step only down to √eps.
        if abs(exact.x - exact.x_bar).max() < 1e-6:
            break
        assert (ours.kind, ours.backtracks) == (exact.kind, exact.backtracks)
        # One step errs by eps times the condition of G, here under 1e6.
        np.testing.assert_allclose(ours.x_next, exact.x_next.astype(float), rtol=1e-9, atol=0)
        compared += 1
    assert compared >= 3


def test_a_run_reaches_the_digits_asked_for_and_leaves_mpmath_alone():
    # (t − 3/2)²/2 + √t is stationary at 1.
    problem = hpgsrn.Problem([[1]], hpgsrn.LeastSquares([1.5]), 1, Fraction(1, 2), digits=300)
    result = hpgsrn.solve(problem, Fraction(1, 10**120), x0=[Fraction(11, 10)], mu=2)
    assert result.status == "converged"
    assert abs(result.x[0] - 1) < 1e-119
    assert mpmath.mp.dps == 15


def test_sparse_and_dense_agree_in_mpmath():
    dense, thin = (
        hpgsrn.solve(small_problem("logistic", 0.5, 2, 40, store), 1e-15).x
        for store in (np.array, sparse.csr_array)
    )
    assert dense.any()
    assert abs(dense - thin).max() < 1e-30


@pytest.mark.parametrize("digits", [0, 2.5, 10**9])
def test_impossible_precisions_are_refused(digits):
    with pytest.raises(hpgsrn.InputError, match="digits"):
        small_problem("logistic", 0.5, 0, digits)


def test_the_largest_precision():
    assert small_problem("logistic", 0.5, 0, 100_000).digits == 100_000
    with pytest.raises(
        hpgsrn.InputError, match="= 120000 needs 50,000 bytes a number; limit 100,000"
    ):
        small_problem("logistic", 0.5, 0, 120_000)


@pytest.mark.parametrize("digits", [None, 30])
def test_the_notation_of_section_1_3(digits):
    arithmetic = with_digits(digits)
    x = arithmetic.array([0, -12, 3, 0, 4])
    assert (list(supp(x)), list(sign(x))) == ([1, 2, 4], [0, -1, 1, 0, 1])
    assert (abs_min(x), abs_min(0 * x), norm(x), norm_inf(x)) == (3, np.inf, 13, 12)
    assert (same_signs(x, x / 9), same_signs(x, abs(x))) == (True, False)
    placed = embed(x[1:3], np.array([3, 0]), 4)
    assert (list(placed), arithmetic_of(placed[1:])) == ([3, 0, 0, -12], arithmetic)
    assert arithmetic.norm(x[:0]) == 0
    assert float(norm(x * 1e300)) == pytest.approx(13e300, 1e-15)
    assert (arithmetic.is_finite(x), arithmetic.is_finite(np.r_[x, np.inf])) == (True, False)


def test_numbers_are_rounded_once_to_the_working_precision():
    fine, coarse = with_digits(50), with_digits(20)
    third = fine.number(Fraction(1, 3))
    assert abs(3 * third - 1) <= fine.eps == 2.0 ** (1 - fine.bits)
    assert coarse.number(third) == coarse.number(Fraction(1, 3)) != third
    assert fine.array([2**70 + 1, 0.5])[0] == 2**70 + 1
    assert fine.array([0.5, 2**60 + 1])[1] == 2**60 + 1
    plain = with_digits(None)
    assert (plain.array([1]).dtype, plain.bits, plain.eps) == (np.float64, 53, np.spacing(1))


def test_a_callers_array_is_given_its_finest_precision():
    fine, coarse = with_digits(50), with_digits(20)
    assert arithmetic_for(np.array([1, coarse.number(1), fine.number(1)])) is fine
    assert (
        arithmetic_for(np.array([Fraction(1)])) is arithmetic_for(np.ones(1)) is with_digits(None)
    )


def test_a_number_times_an_array_does_not_print_the_array():
    with np.printoptions(formatter={"all": lambda _: pytest.fail("printed")}):
        assert list(with_digits(30).number(2) * np.array([1.0, 2])) == [2, 4]
    assert with_digits(30).number(np.float32(0.5)) == 0.5


def test_linear_algebra_keeps_its_digits():
    fine = with_digits(50)
    M = fine.array([[2, 1], [1, 1]])
    lowest = fine.smallest_eigenvalue(M)
    assert abs(lowest**2 - 3 * lowest + 1) < 1e-49 < 1 - lowest
    assert abs(fine.solve(3 * M, fine.array([1, 0])) * 3 - [1, -1]).max() < 1e-49
