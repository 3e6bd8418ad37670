"""`solve` and `path` end at local minimisers, whatever the units, the storage and the start."""

from dataclasses import replace
from itertools import combinations, pairwise
from pathlib import Path

import numpy as np
import pytest
from scipy import sparse

import hpgsrn
import hpgsrn_fast
from benchmarks.synthetic import gaussian_problem, one_hot_problem
from hpgsrn import LeastSquares, Logistic, ModelLoss, Problem
from hpgsrn_checks.cases.building import problem_of
from hpgsrn_checks.cases.recipes import runs
from hpgsrn_checks.cases.search import smallest_failure
from hpgsrn_checks.certificate import certify
from hpgsrn_checks.recompute.point import KnownProblem
from hpgsrn_checks.recompute.residual import section_5_residual
from hpgsrn_fast.solver import stages
from hpgsrn_fast.solver.moves import newton

pytestmark = pytest.mark.filterwarnings("ignore::hpgsrn.SolverWarning")
each_loss = pytest.mark.parametrize("loss", [LeastSquares, Logistic])
each_storage = pytest.mark.parametrize("store", [np.array, sparse.csr_array])


def value(problem, x):
    return problem.loss.value(problem.A @ x) + problem.lam * (abs(x) ** problem.q).sum()


def best_coordinate_step(problem, x):
    """The lowest F found by dropping one entry, or by entering one column on a fine grid."""
    A, b, z = sparse.csc_array(problem.A).toarray(), problem.loss.b, problem.A @ x
    downhill = (-A * np.sign(A.T @ problem.loss.gradient(z)))[:, x == 0].T
    penalty = problem.lam * (abs(x) ** problem.q).sum()
    lowest = [value(problem, np.where(np.arange(len(x)) == j, 0, x)) for j in np.flatnonzero(x)]
    for t in np.geomspace(1e-3, 1e2, 60):
        moved = z + t * downhill
        is_logistic = type(problem.loss) is Logistic
        terms = np.logaddexp(0, -b * moved) if is_logistic else (moved - b) ** 2 / 2
        lowest.append(terms.sum(axis=1).min() + penalty + problem.lam * t**problem.q)
    return min(lowest)


@each_loss
@each_storage
@pytest.mark.parametrize("q", [0.1, 0.5, 2 / 3, 0.9])
def test_it_ends_at_a_minimiser_that_no_column_improves(wide_problem, loss, store, q):
    problem = wide_problem(loss, store, q)
    result = hpgsrn_fast.solve(problem, 1e-6)
    assert result.status == "converged"
    # The two residuals differ by the rounding of γx.
    assert section_5_residual(problem, result.x) - 1e-11 <= result.residual <= 1e-6
    assert best_coordinate_step(problem, result.x) >= result.objective
    assert certify(problem, result.x).ok


@each_loss
@each_storage
def test_it_does_so_without_forming_a_hessian(monkeypatch, wide_problem, loss, store):
    monkeypatch.setattr(newton, "LARGEST_DIRECT", 10)
    monkeypatch.setattr(stages, "EXCHANGE_BUDGET", 0)
    problem = wide_problem(loss, store, ratio=1e-3)
    problem = replace(problem, loss=ModelLoss(problem.loss, intercept=True))
    result = hpgsrn_fast.solve(problem)
    assert (result.status, np.count_nonzero(result.x) > 10) == ("converged", True)
    assert certify(problem, result.x).radius < 1e-5


def test_from_any_start_it_converges_and_is_no_worse():
    def failure_of(case):
        problem = problem_of(case)
        model = KnownProblem(problem)
        tol = 1e-6 * abs(model.at(problem.start()).gradient).max() or 1e-6
        result = hpgsrn_fast.solve(problem, tol, x0=case["x0"])
        is_met = result.status == "converged" and section_5_residual(problem, result.x) <= tol
        is_lower = result.objective <= model.at(problem.start(case["x0"])).F.high
        return None if is_met and is_lower else (case, result)

    assert smallest_failure(runs(("least-squares", "logistic")), 200, 0, failure_of) is None


@each_loss
@pytest.mark.parametrize("size", [1e-300, 1e-30, 1e6])
def test_a_start_with_an_extreme_entry(regression, loss, size):
    A, b = regression
    problem = Problem(A, loss(np.sign(b)), 0.5)
    good = hpgsrn_fast.solve(problem)
    result = hpgsrn_fast.solve(
        problem, x0=np.where(np.arange(12) == good.x.argmin() - 1, size, good.x)
    )
    assert result.status == "converged"
    assert certify(problem, result.x).ok


@each_loss
def test_it_leaves_the_saddle_of_a_duplicated_column(loss):
    a = np.array([1.0, 2, -1, 3, 1, -2])
    problem = Problem(np.c_[a, a], loss([1, 1, -1, 1, -1, -1]), 0.05)
    # At (t, t), F is that of the doubled column at t, with twice the λ.
    saddle = hpgsrn.solve(Problem(2 * a[:, None], problem.loss, 0.1), 1e-7, x0=[1]).x.repeat(2)
    assert "negative curvature" in certify(problem, saddle).reason
    assert np.count_nonzero(hpgsrn_fast.solve(problem, x0=saddle).x) == 1


@pytest.mark.parametrize("columns", [8, 1500])
@pytest.mark.parametrize(
    ("a", "c"), [(1e-100, 1e60), (1e100, 1e-100), (1e100, 1e100), (1e-100, 1e-100)]
)
def test_extreme_units_change_nothing(wide_problem, columns, a, c):
    # With A times a and b times c, x is c/a times what it was, and this λ makes F c² times.
    plain = wide_problem(LeastSquares, ratio=1e-3)
    A, b, lam = plain.A[:, :columns], plain.loss.b, plain.lam
    expected = hpgsrn_fast.solve(Problem(A, LeastSquares(b), lam))
    found = hpgsrn_fast.solve(Problem(A * a, LeastSquares(b * c), lam * c**2 / (c / a) ** 0.5))
    assert found.status == "converged"
    assert found.objective / c**2 == pytest.approx(expected.objective, rel=1e-9)


def table(m=400):
    """Columns from 1e-3 to 1e5 in size, a constant, and three one-hot groups that sum to it."""
    rng = np.random.default_rng(0)
    numbers = rng.lognormal(size=(m, 4))
    groups = np.hstack([np.eye(k)[rng.integers(k, size=m)] for k in (2, 4, 7)])
    z = numbers @ [0.5, -0.7, 0, 0.4] + groups @ rng.standard_normal(13) + rng.standard_normal(m)
    return np.c_[numbers * [1e-3, 1e5, 1e2, 1], np.ones(m), groups], z - np.median(z)


@each_storage
@pytest.mark.parametrize("intercept", [False, True])
@pytest.mark.parametrize(
    ("loss", "unit"), [(LeastSquares, 1e6), (LeastSquares, 1e-8), (Logistic, 1)]
)
def test_everyday_units_and_collinear_groups_take_tens_of_passes(store, intercept, loss, unit):
    A, z = table()
    base = loss(unit * z if loss is LeastSquares else np.sign(z))
    problem = Problem(store(A), ModelLoss(base, intercept=intercept), 0.3 * unit**1.5)
    result = hpgsrn_fast.solve(problem)
    assert (result.status, result.iterations < 40) == ("converged", True)
    assert result.x[:2].all()
    assert certify(problem, result.x).radius < 1e-5 * abs(result.x).max()


def test_it_chooses_well_which_level_of_each_group_is_left_out():
    # A regression value: the minimum that thousands of proximal steps crawl to.
    columns = np.loadtxt(Path(__file__).with_name("crawl.csv"), delimiter=",")
    problem = Problem(columns[:, :-1], Logistic(columns[:, -1]), 0.3)
    result = hpgsrn_fast.solve(problem)
    assert (result.status, result.iterations < 40) == ("converged", True)
    assert result.objective <= 186.39404


def test_prices_in_their_own_units_converge_to_the_penalised_normal_equations():
    file = Path(__file__).parents[2] / "docs/examples/prices.csv"
    A, b = np.hsplit(np.loadtxt(file, delimiter=",", skiprows=1), [4])
    result = hpgsrn_fast.solve(Problem(A, LeastSquares(b), 1e6))
    x = np.linalg.lstsq(A, b[:, 0])[0]
    for _ in range(50):
        x = np.linalg.solve(A.T @ A, A.T @ b[:, 0] - 1e6 * np.sign(x) / (2 * np.sqrt(abs(x))))
    assert result.status == "converged"
    # Both solve with AᵀA, whose condition number times eps is under 1e-7.
    np.testing.assert_allclose(result.x, x, rtol=1e-7)


def test_only_an_explicit_tolerance_can_be_out_of_reach():
    A, z = table()
    problem = Problem(A, LeastSquares(1e9 * z), 1e13)
    free, strict = hpgsrn_fast.solve(problem), hpgsrn_fast.solve(problem, 1e-3)
    assert (free.status, strict.status) == ("converged", "stalled")
    np.testing.assert_allclose(strict.x, free.x, rtol=1e-9)


@each_loss
@each_storage
def test_an_intercept_absorbs_offsets_and_a_weight_is_a_count(regression, loss, store):
    A, b = regression
    A, b = (
        np.round(A * (abs(A) > 0.5), 1) * 10,
        np.round(10 * b) if loss is LeastSquares else np.sign(b),
    )
    counts = np.arange(30) % 4
    plain = Problem(A.repeat(counts, 0), ModelLoss(loss(b.repeat(counts)), intercept=True), 0.5)
    expected = hpgsrn_fast.solve(plain)
    A[:, abs(expected.x).argmax()] += 1e12
    shifted = ModelLoss(loss(b + 1e12 * (loss is LeastSquares)), weights=counts, intercept=True)
    found = hpgsrn_fast.solve(Problem(store(A), shifted, 0.5))
    assert certify(plain, expected.x).radius < 1e-6
    assert expected.objective == pytest.approx(value(plain, expected.x), rel=1e-12)
    assert expected.x.any()
    np.testing.assert_allclose(found.x, expected.x, rtol=1e-6)


@pytest.mark.parametrize("blur", [0.3, 0.6])
def test_it_finds_the_best_support_where_the_greedy_choice_is_wrong(blur):
    # The last column is the nearest to b, which is the sum of the first two.
    rng = np.random.default_rng(0)
    A = rng.standard_normal((40, 6))
    A[:, 5] = (b := A[:, 0] + A[:, 1]) + blur * A[:, 5]
    problem = Problem(A, LeastSquares(b), 0.5)
    fits = {
        S: hpgsrn.solve(replace(problem, A=A[:, S]), 1e-6, x0=np.linalg.lstsq(A[:, S], b)[0])
        for size in (1, 2)
        for S in combinations(range(6), size)
    }
    assert min(fits, key=lambda S: fits[S].objective) == (0, 1)
    assert hpgsrn_fast.solve(problem).objective == pytest.approx(fits[0, 1].objective)


def test_it_leaves_zero_just_below_the_critical_lam():
    # 0 is the global minimiser of (t − 3/2)²/2 + λ√|t| from λ = 1 on.
    below, above = (Problem([[1]], LeastSquares([1.5]), lam) for lam in (0.999, 1.001))
    assert hpgsrn_fast.solve(below).x.any()
    assert not hpgsrn_fast.solve(above).x.any()


@each_loss
def test_a_path_solves_each_lam(wide_problem, loss):
    problem = wide_problem(loss)
    lams = problem.lam * np.geomspace(300, 0.3, 6)
    results = hpgsrn_fast.path(problem, lams)
    assert not results[0].x.any()
    assert all(before.objective >= after.objective for before, after in pairwise(results))
    for lam, result in zip(lams, results, strict=True):
        assert section_5_residual(replace(problem, lam=lam), result.x) <= 1e-3
        assert result.objective == pytest.approx(value(replace(problem, lam=lam), result.x))
    with pytest.raises(hpgsrn.InputError, match="decreasing"):
        hpgsrn_fast.path(problem, lams[::-1])


@pytest.mark.parametrize("seed", [0, 2])
def test_a_path_goes_back_to_a_lam_at_which_a_later_solution_is_lower(seed):
    problem = one_hot_problem(600, 15, seed)
    lams = problem.lam * np.geomspace(10, 0.1, 30)
    results = hpgsrn_fast.path(problem, lams)
    for k, (lam, result) in enumerate(zip(lams, results, strict=True)):
        here = replace(problem, lam=lam)
        assert result.objective == pytest.approx(value(here, result.x))
        nearby = min(value(here, other.x) for other in results[max(k - 1, 0) : k + 2])
        assert nearby >= (1 - 0.005) * result.objective


@pytest.mark.parametrize("seed", [2, 5])
def test_a_path_does_not_end_above_a_separate_solve(seed):
    problem = one_hot_problem(600, 15, seed)
    lams = problem.lam * np.geomspace(10, 0.1, 30)
    alone = hpgsrn_fast.solve(replace(problem, lam=lams[-1]))
    assert (1 - 0.005) * hpgsrn_fast.path(problem, lams)[-1].objective <= alone.objective


@each_loss
def test_a_support_that_fills_its_working_sets_ends_at_a_minimiser(loss):
    problem = gaussian_problem(1500, 300, loss, active=300, density=0.05)
    problem = replace(problem, lam=problem.lam / 5)
    result = hpgsrn_fast.solve(problem, 1e-6)
    assert (result.status, np.count_nonzero(result.x) > 200) == ("converged", True)
    assert section_5_residual(problem, result.x) <= 1e-6
    assert best_coordinate_step(problem, result.x) >= result.objective


def test_the_callback_sees_every_pass_at_the_true_lam(wide_problem):
    problem, seen = wide_problem(Logistic, ratio=1e-3), []
    result = hpgsrn_fast.solve(problem, callback=seen.append)
    assert {now.iterations for now in seen} == set(range(1, result.iterations + 1))
    assert [now.objective for now in seen] == pytest.approx([value(problem, now.x) for now in seen])
    assert seen[-1].residual == result.residual


def test_limits_and_overflow_have_their_statuses(wide_problem):
    problem = wide_problem(Logistic, ratio=1e-3)
    stopped = hpgsrn_fast.solve(problem, 1e-9, max_iterations=1)
    assert (stopped.status, stopped.iterations) == ("iteration-limit", 1)
    assert stopped.objective == pytest.approx(value(problem, stopped.x))
    assert stopped.residual >= section_5_residual(problem, stopped.x) * (1 - 1e-6)
    assert hpgsrn_fast.solve(Problem([[1e200]], LeastSquares([1]), 1)).status == "non-finite"


def test_what_it_cannot_do_is_refused():
    with pytest.raises(hpgsrn.InputError, match=r"hpgsrn\.solve"):
        hpgsrn_fast.solve(Problem([[1]], LeastSquares([3]), 1, digits=30))


def test_it_leaves_zero_where_the_reference_cannot(data_file):
    from sklearn.datasets import load_svmlight_file

    A, b = load_svmlight_file(str(data_file("leu.bz2")))
    problem = Problem.from_ratio(A.toarray(), Logistic(b), 1e-2)
    with pytest.warns(hpgsrn.SolverWarning, match="one column alone"):
        assert not hpgsrn.solve(problem).x.any()
    assert hpgsrn_fast.solve(problem).objective < 38 * np.log(2) / 5
