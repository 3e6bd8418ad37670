"""‖A‖², sums over columns, and the Lanczos method under them."""

import numpy as np
import pytest
from scipy import sparse

from hpgsrn.numerics import lanczos as lanczos_module
from hpgsrn.numerics import matrix_norms
from hpgsrn.numerics.lanczos import lowest_ritz_value
from hpgsrn.numerics.matrix_norms import column_sums, spectral_norm_squared
from hpgsrn.numerics.vectors import private_generator

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize("scale", [0, 1e-140, 1e-5, 1, 1e140])
@pytest.mark.parametrize("shape", [(1, 1), (3, 200), (200, 3), (200, 90)])
@pytest.mark.parametrize("store", [np.array, sparse.csc_array])
def test_the_norm_at_any_scale(scale, shape, store):
    A = np.random.default_rng(0).standard_normal(shape)
    exact = (scale * np.linalg.norm(A, 2)) ** 2
    assert spectral_norm_squared(store(scale * A)) == pytest.approx(exact, 1e-12, 0)


@pytest.mark.parametrize("side", [2, 70])
def test_a_norm_that_overflows(side):
    assert spectral_norm_squared(np.full((side, side), 1e200)) == np.inf
    assert spectral_norm_squared(np.diag(np.geomspace(1e200, 1, side))) == np.inf


@pytest.mark.parametrize(
    ("shape", "sides"), [((64, 65), []), ((65, 64), []), ((65, 99), [65]), ((99, 65), [65])]
)
def test_lanczos_runs_on_the_shorter_side_if_that_is_long(shape, sides, monkeypatch):
    seen = []
    monkeypatch.setattr(
        matrix_norms, "lowest_ritz_value", lambda _, lean, *rest: seen.append(len(lean)) or (-1, 0)
    )
    spectral_norm_squared(np.ones(shape))
    assert seen == sides


def test_a_crowded_spectrum_is_rounded_up():
    n = 8000
    blur = sparse.diags_array([1.0, 2, 1], offsets=[-1, 0, 1], shape=(n, n), format="csc")
    exact = (2 + 2 * np.cos(np.pi / (n + 1))) ** 2
    assert exact <= spectral_norm_squared(blur) <= 1.001 * exact


@pytest.mark.parametrize("store", [np.array, sparse.csc_array])
@pytest.mark.parametrize("block", [1, 7, 40, 2**16])
def test_column_sums_by_blocks(store, block, monkeypatch):
    monkeypatch.setattr(matrix_norms, "_BLOCK_ENTRIES", block)
    rng = np.random.default_rng(0)
    A, w = rng.integers(-2, 3, (5, 23)) * rng.integers(0, 2, 23) * 1.0, np.arange(5.0)
    sizes = []

    def squares(entries):
        sizes.append(entries.size)
        return entries**2

    assert (column_sums(store(A), squares, w) == w @ A**2).all()
    assert max(sizes) <= max(5, 3 * block)
    assert len(sizes) <= 1 + 2 * A.size // block
    assert (column_sums(store(A), np.abs) == abs(A).sum(axis=0)).all()
    assert not column_sums(store(0 * A), np.abs).any()


def lanczos(diagonal, tolerance, steps, lean=None):
    """Its answer, and the vectors that it multiplied."""
    vectors = []
    lean = np.ones(len(diagonal)) if lean is None else lean
    found = lowest_ritz_value(lambda v: vectors.append(v) or diagonal * v, lean, tolerance, steps)
    return *found, np.array(vectors)


@pytest.mark.parametrize("scale", [1e-200, 1, 1e200])
def test_lanczos_is_rayleigh_ritz_on_the_krylov_space(scale):
    diagonal = np.linspace(-3, 5, 50)
    value, residual, vectors = lanczos(scale * diagonal, 0, 4)
    basis = np.linalg.qr(np.transpose([vectors[0] * diagonal**k for k in range(4)]))[0]
    values, mixes = np.linalg.eigh(basis.T * diagonal @ basis)
    assert len(vectors) == 4
    assert value / scale == pytest.approx(values[0], 1e-12)
    expected = np.linalg.norm((diagonal - values[0]) * (basis @ mixes[:, 0]))
    assert residual / scale == pytest.approx(expected, 1e-12)


def test_lanczos_stops_soon_after_the_tolerance_is_met():
    diagonal = np.linspace(-300, 500, 200)
    value, residual, vectors = lanczos(diagonal, 1e-4, 500)
    assert -300 <= value <= -300 + residual <= -300 + 0.03
    assert lanczos(diagonal, 0, len(vectors) * 8 // 9 - 1)[1] > 0.03


def test_lanczos_tests_its_residual_ever_more_rarely(monkeypatch):
    tested = []
    monkeypatch.setattr(
        lanczos_module, "_ritz_value", lambda alphas, _: tested.append(len(alphas)) or (1, 1)
    )
    lanczos(np.linspace(-300, 500, 200), 0, 40)
    assert tested == [1, 2, 3, 4, 5, 6, 7, 8, 10, 12, 14, 16, 19, 22, 25, 29, 33, 38, 40]


def test_lanczos_ends_between_two_tests_when_no_direction_is_left():
    # From one end of a path of 17 points, each step reaches the next point, with no rounding.
    path = sparse.diags_array([1.0, 1], offsets=[-1, 1], shape=(17, 17))
    value, residual = lowest_ritz_value(lambda v: path @ v, np.eye(17)[0], 0, 99)
    assert (value, residual) == (pytest.approx(-2 * np.cos(np.pi / 18), 1e-14), 0)


@pytest.mark.parametrize(("probed", "expected"), [(0, 1), (1, 7), (2, 7)])
def test_lanczos_starts_again_from_a_probe_that_does_better(probed, expected):
    diagonal, unit = np.array([1.0, 7, 9]), np.eye(3)
    found = lowest_ritz_value(lambda v: diagonal * v, unit[1], 1e-8, 9, unit[probed])
    assert found == (expected, 0)


@pytest.mark.parametrize("padding", [(0, 0), (0, 9), (9, 0)])
@pytest.mark.parametrize("store", [np.array, sparse.csc_array])
@pytest.mark.parametrize("generator", [lambda: np.random.default_rng(0), private_generator])
def test_the_norm_when_a_generators_first_draw_is_a_singular_vector(generator, store, padding):
    Q = np.linalg.qr(generator().standard_normal((100, 100)).T)[0]
    A = np.pad(Q * np.linspace(1, 10, 100) @ Q.T, [(0, extra) for extra in padding])
    assert spectral_norm_squared(store(A)) == pytest.approx(100, 1e-8)


def test_lanczos_starts_where_it_is_told_to_lean():
    value, residual, vectors = lanczos(np.array([1.0, 7, 0]), 0, 9, lean=np.array([0, 2, 0]))
    assert (value, residual, len(vectors)) == (7, 0, 1)


def test_lanczos_on_a_product_that_is_not_finite():
    with np.errstate(invalid="ignore"):
        assert lanczos(np.array([1, np.inf]), 0, 9)[:2] == (-np.inf, np.inf)


def test_the_norm_of_a_matrix_that_annihilates_constants():
    assert spectral_norm_squared(np.resize([1.0, -1], (70, 70))) == pytest.approx(4900, 1e-14)
