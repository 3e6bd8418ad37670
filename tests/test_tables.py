"""The short runs of Section 5, which rounding does not disturb, against independent figures.

The figures are the paper's where it prints them; the further digits, and Algorithm 3.2's cells,
come from a separate NumPy implementation. The paper counts the step on which the rule fires, so
its counts of steps may be one above ours.
"""

import numpy as np
import pytest

from hpgsrn_checks.certificate import certify
from hpgsrn_command.solvers import load_solver
from hpgsrn_timing import data

FILES = {"colon-cancer": "colon.mat", "space_ga9": "space_ga_scale"}


@pytest.mark.parametrize(
    ("name", "ratio", "solver", "iterations", "newton_steps", "objective", "nonzeros"),
    [
        ("colon-cancer", 1e-2, "authors-variant", 48, 6, 7.972876, 10),
        ("colon-cancer", 1e-2, "hpgsrn", 44, 18, 7.597252, 9),
        ("colon-cancer", 1e-2, "pgls", 94, 0, 7.771922, 9),
        ("space_ga9", 1e-3, "authors-variant", 17, 5, 36.473441, 7),
        ("space_ga9", 1e-3, "hpgsrn", 17, 7, 37.150460, 6),
        ("space_ga9", 1e-3, "pgls", None, 0, 37.150460, 6),
        ("space_ga9", 1e-3, "zerofpr", 43, 0, 37.240379, 7),
    ],
)
def test_cell(data_file, name, ratio, solver, iterations, newton_steps, objective, nonzeros):
    data_file(FILES[name])
    problem = data.problem(name, ratio)
    result = load_solver(solver)(problem)
    assert result.objective == pytest.approx(objective, abs=5e-7)
    assert (result.newton_steps, np.count_nonzero(result.x)) == (newton_steps, nonzeros)
    assert iterations is None or iterations - result.iterations in (0, 1)
    assert certify(problem, result.x).ok


def test_zerofpr_on_colon(data_file):
    """The paper has 10.58 and 9 nonzeros. Rounding decides the count of steps, so it is left."""
    data_file("colon.mat")
    result = load_solver("zerofpr")(data.problem("colon-cancer", 1e-2))
    assert (result.status, np.count_nonzero(result.x)) == ("converged", 9)
    assert result.objective == pytest.approx(10.584, abs=5e-4)


@pytest.mark.parametrize(
    ("solver", "cell"), [("hpgsrn", (7.597252, 9, 18)), ("authors-variant", (7.972876, 10, 6))]
)
def test_the_same_cells_on_the_libsvm_copy(data_file, cli, solver, cell):
    found = cli(
        "solve --loss logistic --lam-ratio 1e-2 --json --solver", solver, data_file("colon-cancer")
    ).json
    assert (round(found["objective"], 6), found["nonzeros"], found["newton_steps"]) == cell


def test_the_printed_description_of_space_ga9(data_file):
    """Erratum 9: the paper has 5505 columns and F(0) = 5.77e3. Its ‖A‖² is right."""
    data_file("space_ga_scale")
    problem = data.problem("space_ga9", 1e-3)
    assert problem.A.shape == (3107, 5005)
    assert problem.loss.b @ problem.loss.b / 2 == pytest.approx(577, abs=0.5)
    assert problem.norm_squared == pytest.approx(4010, abs=5)
