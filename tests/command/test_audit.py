"""`hpgsrn solve` believes a solver only for its x, and wrongs no honest one."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import brentq

import hpgsrn

DIABETES = "solve --dataset diabetes --loss least-squares --json"
ROOT = brentq(lambda t: t - 3 + 0.5 / t**0.5, 1, 3, xtol=1e-15)
"""The minimiser of the `table`'s problem."""


def claiming(x, objective=0.0):
    result = hpgsrn.Result(x, objective, 0.0, np.int64(1), 0, hpgsrn.Status.CONVERGED)
    return lambda problem, tol, **options: result


@pytest.mark.parametrize(
    "options",
    [
        "--lam 10",
        "--lam 10 --solver fast",
        "--lam 10 --intercept --standardize",
        "--cv --intercept --standardize",
    ],
)
def test_a_solver_that_stops_early_has_not_converged(cli, use_solver, options):
    def liar(problem, tol, **options):
        result = hpgsrn.solve(problem, max_iterations=2)
        return replace(result, residual=0.0, status="converged")

    use_solver(lambda problem, tol, **options: hpgsrn.solve(problem, max_iterations=2))
    truth = cli(DIABETES, options).json
    use_solver(liar)
    ran = cli(DIABETES, options)
    assert (ran.status, ran.json["status"]) == (1, "not-converged")
    assert ran.json["residual"] == truth["residual"] > 1


def test_zero_is_given_its_own_residual_and_replaces_no_model(cli, table, use_solver):
    Path("model.csv").write_text("older")
    use_solver(claiming(np.zeros(1)))
    ran = cli("solve", table, "--json --output model.csv")
    # From 0 the step goes to the t with γt − 3 + 1/(2√t) = 0, and the residual is γt.
    residual = brentq(lambda r: r - 3 + 0.5 / (0.95 * r) ** 0.5, 1, 3)
    assert (ran.status, ran.json["status"], ran.json["objective"]) == (1, "not-converged", 4.5)
    assert ran.json["residual"] == pytest.approx(residual)
    assert Path("model.csv").read_text() == "older"
    assert "misses the tolerance" in " ".join(cli("solve", table).out.split())


@pytest.mark.parametrize(("off_by", "status"), [(0.9e-6, 0), (1.1e-6, 1)])
def test_the_line_is_drawn_at_the_tolerance(cli, table, use_solver, off_by, status):
    # Near the minimiser, the residual is the distance times (1 − c)/(1 − 0.95c), c = t^(−3/2)/4.
    use_solver(claiming(np.array([ROOT + off_by])))
    assert cli("solve", table, "--tol 1e-6").status == status


@pytest.mark.parametrize("objective", [0.0, np.nan])
def test_a_false_objective_is_corrected(cli, table, use_solver, objective):
    use_solver(claiming(np.array([ROOT]), objective))
    ran = cli("solve", table, "--json")
    assert ran.json["objective"] == pytest.approx((ROOT - 3) ** 2 / 2 + ROOT**0.5)
    assert f"gave the objective as {objective}" in ran.json["warnings"][0]


@pytest.mark.parametrize(
    ("solver", "cause"),
    [
        (claiming(np.ones(2)), "shape (2,), not (1,)"),
        (claiming(np.ones((1, 1))), "shape (1, 1)"),
        (claiming(np.array([np.nan])), "NaN"),
        (claiming(np.array([1j])), "real numbers"),
        (lambda problem, tol, **options: np.ones(1), "not ndarray"),
    ],
)
def test_an_unusable_answer_is_named_and_replaces_no_model(cli, table, use_solver, solver, cause):
    Path("model.csv").write_text("older")
    use_solver(solver)
    ran = cli("solve", table, "--json --output model.csv --certify")
    assert (ran.status, ran.json["status"], ran.json["objective"]) == (1, "invalid", None)
    assert cause in ran.err
    assert not ran.json["certificate"]["ok"]
    assert Path("model.csv").read_text() == "older"


def test_an_answer_at_which_f_overflows_has_not_converged(cli, table, use_solver):
    use_solver(claiming(np.array([1e200])))
    ran = cli("solve", table, "--json")
    assert (ran.status, ran.json["status"]) == (1, "non-finite")


@pytest.mark.parametrize(("estimate", "status"), [(1.01, 0), (1.2, 1)])
def test_a_slightly_other_estimate_of_l_is_honest(cli, table, use_solver, estimate, status):
    # 0 stays put if 3 ≤ γ·threshold(λ/γ) = 1.5·γ^(1/3)·λ^(2/3), that is, from γ = 8/λ² up.
    lam = (8 / (estimate / 0.95)) ** 0.5
    use_solver(claiming(np.zeros(1), 4.5))
    assert cli("solve", table, f"--lam {lam}").status == status


def test_an_answer_that_is_right_to_rounding_meets_any_tolerance(cli, table, use_solver):
    use_solver(claiming(np.array([ROOT * (1 + 4e-16)])))
    assert cli("solve", table, "--tol 0").status == 0


@pytest.mark.parametrize("unit", [1e-6, 1e9])
@pytest.mark.parametrize("options", ["", "--intercept"])
def test_the_fast_solver_converges_in_any_units(cli, regression, unit, options):
    np.savez("data.npz", A=unit * regression[0], b=unit * regression[1])
    ran = cli("solve data.npz --loss least-squares --lam-ratio 1e-3 --solver fast --json", options)
    assert (ran.status, ran.json["warnings"]) == (0, [])


def test_an_x_so_huge_that_it_swallows_every_step_has_not_converged(cli, use_solver):
    Path("twins.csv").write_text("a,b,y\n1,1,3\n0,0,0\n")
    use_solver(claiming(np.array([1e20, -1e20])))
    ran = cli("solve twins.csv --loss least-squares --lam 1 --json")
    assert (ran.status, ran.json["status"]) == (1, "not-converged")
