"""The prox of Section 2, on cases that are worked out by hand."""

import mpmath
import numpy as np
import pytest

import hpgsrn
from hpgsrn.method import proximal


def test_prox_works_entry_by_entry_on_any_shape():
    # For weight 1 and q = 1/2 the threshold is 3/2, and t = 4 is stationary at y = 4 + 1/4.
    found = hpgsrn.prox([[4.25, 1.5], [0, -4.25]], 1, 0.5)
    np.testing.assert_allclose(found, [[4, 0], [0, -4]], rtol=1e-15)
    assert hpgsrn.prox([], 1, 0.5).shape == (0,)
    assert isinstance(hpgsrn.prox(4.25, 1, 0.5), float)


@pytest.mark.parametrize("q", [0.3, 0.5, 2 / 3])
def test_prox_with_no_weight_is_the_identity(q):
    assert list(hpgsrn.prox([-2.5, 0, 1e-300], 0, q)) == [-2.5, 0, 1e-300]


@pytest.mark.parametrize("q", [1 / 2, 2 / 3])
def test_two_exponents_need_no_iteration(monkeypatch, q):
    monkeypatch.delattr(proximal, "_newton_root")
    assert hpgsrn.prox(1 + q / 10, 0.1, q) == pytest.approx(1)


def test_the_other_roots_double_their_digits_on_each_round(monkeypatch):
    rounds, minimum = [], np.minimum
    monkeypatch.setattr(np, "minimum", lambda *both: rounds.append(1) or minimum(*both))
    with mpmath.workdps(256):
        hpgsrn.prox(mpmath.mpf(2), 1, 0.25)
    assert 0 < len(rounds) <= 8 + 5  # log₂ 256, and a few to start and to stop.


@pytest.mark.parametrize("k", [-300, -20, 0, 20, 300])
def test_each_entry_is_decided_to_the_last_bit_at_any_scale(k):
    # For weight 27·8^k the threshold is exactly 13.5·4^k, and the prox jumps to 9·4^k.
    tie = 13.5 * 4.0**k
    y = [0, np.nextafter(tie, 0), tie, np.nextafter(tie, np.inf)]
    assert list(hpgsrn.prox(y, 27 * 8.0**k, 0.5)) == [0, 0, 0, pytest.approx(9 * 4.0**k, 1e-14, 0)]


def test_prox_keeps_the_digits_of_mpmath_numbers():
    with mpmath.workdps(60):
        t = mpmath.sqrt(5)
        assert abs(hpgsrn.prox(t + t ** mpmath.mpf(-0.75) / 4, 1, 0.25) - t) < 1e-58


def test_prox_keeps_its_sign_as_q_reaches_one():
    """Here the nonzero minimiser at the threshold is smaller than the rounding error in y."""
    q = 1 - 2**-53
    y = 1 + 2.0**-52 * np.arange(-40, 40)
    found = hpgsrn.prox(y, 1, q)
    sharp_bound = (2 * (1 - q)) ** (1 / (2 - q))
    assert found.any()
    assert (found[found != 0] >= sharp_bound * (1 - 1e-13)).all()
    np.testing.assert_allclose(found, np.maximum(y - 1, 0), atol=1e-14)


@pytest.mark.parametrize(
    ("arguments", "name"),
    [(([np.nan], 1, 0.5), "y"), ((1, -1, 0.5), "weight"), ((1, 1, 1), "q"), ((1, 1, 0), "q")],
)
def test_prox_refuses_what_lemma_2_2_does_not_cover(arguments, name):
    with pytest.raises(hpgsrn.InputError, match=f"^{name} must"):
        hpgsrn.prox(*arguments)
