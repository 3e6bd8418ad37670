"""What release 0.1.0 pickled still loads and works."""

import pickle
from pathlib import Path

import numpy as np
import pytest
from sklearn.base import clone

import hpgsrn

pytestmark = pytest.mark.filterwarnings(
    "ignore::sklearn.exceptions.InconsistentVersionWarning", "ignore::hpgsrn.SolverWarning"
)


@pytest.fixture(scope="module")
def stored():
    return pickle.loads((Path(__file__).parent / "samples/objects-0.1.0.pickle").read_bytes())


def test_problems_are_solved_to_their_stored_results(stored):
    """One is dense, one sparse with an intercept, and one has a SymPy loss in 30 digits."""
    assert [problem.digits for problem, _ in stored["runs"]] == [None, None, 30]
    for problem, result in stored["runs"]:
        assert result.status is hpgsrn.Status.CONVERGED
        again = hpgsrn.solve(problem, 1e-6)
        assert float(again.objective) == pytest.approx(float(result.objective))


def test_steps_and_parameters_keep_their_fields(stored):
    progress = stored["progress"]
    assert (progress.step.kind, progress.step.k + 1) == ("newton", progress.iterations)
    assert (progress.step.x_next == progress.x).all()
    assert stored["fast_step"].k == 0
    assert stored["parameters"] == hpgsrn.Parameters(tau=2)


def test_estimators_keep_their_parameters_and_predictions(stored):
    X = stored["X"]
    assert len(stored["fits"]) == 4
    for model, y, predictions, parameters in stored["fits"]:
        assert clone(model).get_params() == parameters
        np.testing.assert_allclose(model.predict(X), predictions)
        np.testing.assert_allclose(clone(model).fit(X, y).coef_, model.coef_, rtol=1e-6)
