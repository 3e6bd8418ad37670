from dataclasses import replace
from itertools import islice, pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from scipy import sparse

import hpgsrn
import hpgsrn_fast
from hpgsrn_checks import port_checks, verify_port
from hpgsrn_checks.files.recipe import Recipe
from hpgsrn_checks.harness.strategies import problem_of, runs
from hpgsrn_checks.independent.model import Model
from hpgsrn_checks.independent.residual import section_5_residual
from hpgsrn_fast.core import algorithm
from hpgsrn_fast.core.proximal import prox

pytestmark = pytest.mark.filterwarnings("ignore::hpgsrn.SolverWarning")


@pytest.mark.parametrize("check", port_checks(hpgsrn_fast.iterate, prox=prox))
def test_the_oracle_certifies_it_with_nothing_declared(check):
    check()


def test_the_oracle_certifies_it_on_sparse_matrices():
    def on_sparse(problem, x0, parameters):
        return hpgsrn_fast.iterate(replace(problem, A=sparse.csr_array(problem.A)), x0, parameters)

    verdict = verify_port(on_sparse, examples=30)
    assert verdict.ok, verdict.explain()


def wide_problem(loss, store=np.array, q=0.5, ratio=0.02):
    rng = np.random.default_rng(1)
    A = rng.standard_normal((80, 1500)) * (rng.random((80, 1500)) < 0.2)
    z = A[:, :6] @ [3, -2, 4, 2, -3, 2] + 0.1 * rng.standard_normal(80)
    b = np.sign(z) if loss is hpgsrn.Logistic else z
    return hpgsrn.Problem.from_ratio(store(A), loss(b), ratio, q)


def best_coordinate_step(problem, x):
    """The lowest F found by dropping one entry, or by entering one column on a fine grid."""
    model, steps = Model(problem), np.geomspace(1e-3, 1e2, 120)
    point, A = model.at(x), sparse.csc_array(problem.A).toarray()
    lowest = [model.at(np.where(np.arange(len(x)) == j, 0, x)).F.value for j in point.S]
    for t in steps:
        z = point.z - t * (A * np.sign(point.gradient))[:, x == 0].T
        b = problem.loss.b
        terms = (
            np.logaddexp(0, -b * z) if type(problem.loss) is hpgsrn.Logistic else (z - b) ** 2 / 2
        )
        lowest.append(terms.sum(axis=1).min() + point.penalty + problem.lam * t**problem.q)
    return min(lowest)


@pytest.mark.parametrize("loss", [hpgsrn.LeastSquares, hpgsrn.Logistic])
@pytest.mark.parametrize("store", [np.array, sparse.csr_array])
@pytest.mark.parametrize("q", [0.1, 0.5, 2 / 3, 0.9])
def test_it_ends_where_the_whole_problem_is_stationary_and_no_column_helps(loss, store, q):
    problem = wide_problem(loss, store, q)
    result = hpgsrn_fast.solve(problem, 1e-6)
    assert result.status == "converged"
    # The two residuals differ by the rounding of γx.
    assert section_5_residual(problem, result.x) - 1e-11 <= result.residual <= 1e-6
    assert best_coordinate_step(problem, result.x) >= result.objective


@settings(derandomize=True, database=None, deadline=None, max_examples=200)
@given(runs(("least-squares", "logistic")))
def test_from_any_start_it_converges_and_is_no_worse(case):
    problem = problem_of(case)
    model = Model(problem)
    tol = 1e-6 * abs(model.at(problem.start()).gradient).max() or 1e-6
    result = hpgsrn_fast.solve(problem, tol, x0=case["x0"])
    assert result.status == "converged"
    assert section_5_residual(problem, result.x) <= tol
    assert result.objective <= model.at(problem.start(case["x0"])).F.high


def test_it_leaves_zero_where_the_reference_cannot(data_file):
    data = Recipe("logistic", data_file("leu.bz2")).load()
    problem = hpgsrn.Problem.from_ratio(data.A, data.loss("logistic")[0], 1e-2)
    with pytest.warns(hpgsrn.SolverWarning, match="one column alone"):
        assert not hpgsrn.solve(problem).x.any()
    assert hpgsrn_fast.solve(problem).objective < 38 * np.log(2) / 5


def test_it_leaves_zero_just_below_the_critical_lam():
    # 0 is the global minimiser of (t − 3/2)²/2 + λ√|t| from λ = 1 on.
    below, above = (
        hpgsrn.Problem([[1]], hpgsrn.LeastSquares([1.5]), lam) for lam in (0.999, 1.001)
    )
    assert hpgsrn_fast.solve(below).x.any()
    assert not hpgsrn_fast.solve(above).x.any()


def test_a_path_solves_each_lam():
    problem = wide_problem(hpgsrn.LeastSquares)
    lams = problem.lam * np.geomspace(300, 0.3, 6)
    results = hpgsrn_fast.path(problem, lams)
    assert not results[0].x.any()
    assert all(before.objective >= after.objective for before, after in pairwise(results))
    for lam, result in zip(lams, results, strict=True):
        assert section_5_residual(replace(problem, lam=lam), result.x) <= 1e-3
    with pytest.raises(hpgsrn.InputError, match="decreasing"):
        hpgsrn_fast.path(problem, lams[::-1])


def test_large_supports_go_to_lanczos_and_cg(monkeypatch):
    problem = wide_problem(hpgsrn.LeastSquares, ratio=1e-5)
    x0 = np.random.default_rng(0).uniform(1, 2, 1500) * (np.arange(1500) < 600)
    problem = replace(problem, A=problem.A[:, :600])
    direct = next(
        s for s in islice(hpgsrn_fast.iterate(problem, x0[:600]), 200) if s.kind == "newton"
    )
    monkeypatch.setattr(algorithm, "LARGEST_DIRECT", 499)
    iterative = next(hpgsrn_fast.iterate(problem, direct.x))
    assert np.count_nonzero(direct.x) >= 500
    np.testing.assert_allclose(iterative.x_next, direct.x_next, atol=1e-3 * abs(direct.x).max())


def test_limits_and_overflow_have_their_statuses():
    assert (
        hpgsrn_fast.solve(wide_problem(hpgsrn.Logistic), 1e-9, max_iterations=1).status
        == "iteration-limit"
    )
    assert (
        hpgsrn_fast.solve(hpgsrn.Problem([[1e200]], hpgsrn.LeastSquares([1]), 1)).status
        == "non-finite"
    )


def test_what_it_cannot_do_is_refused(cli):
    with pytest.raises(hpgsrn.InputError, match=r"hpgsrn\.solve"):
        hpgsrn_fast.solve(hpgsrn.Problem([[1]], hpgsrn.LeastSquares([3]), 1, digits=30))
    ran = cli("solve --dataset diabetes --loss least-squares --lam 1 --solver fast --trace t")
    assert (ran.status, "--trace needs" in ran.err) == (2, True)
