"""Wrong derivatives are named, and right ones are never accused."""

import math

import numpy as np
import pytest
from scipy import sparse
from scipy.special import expit

from hpgsrn import LeastSquares, Logistic, ModelLoss, SmoothLoss
from hpgsrn.model.differences import _contradicted, wrong_derivative
from hpgsrn.numerics.arithmetic import with_digits


def quartic(b, slope=1, bend=1, store=np.array):
    return SmoothLoss(
        lambda z: ((z - b) ** 4).sum(),
        lambda z: slope * 4 * (z - b) ** 3,
        lambda z: store(bend * 12 * (z - b) ** 2),
    )


@pytest.mark.parametrize("z", [[0, 0, 0], [3, 0, -7], [1e9, -1e9, 1e9]])
@pytest.mark.parametrize("scale", [1e-5, 1, 1e5])
@pytest.mark.parametrize(
    ("slope", "bend", "expected"),
    [
        (1, 1, None),
        (1.0005, 1, None),
        (-1, 1, "gradient"),
        (0, 0, "gradient"),
        (1.01, 1.01, "gradient"),
        (1, -1, "hessian"),
        (1, 0.9985, "hessian"),
    ],
)
def test_a_sign_or_a_factor(z, scale, slope, bend, expected):
    loss = quartic(scale * np.array([1, -2, 1]), slope, bend)
    assert wrong_derivative(loss, scale * np.array(z, dtype=float)) == expected


@pytest.mark.parametrize("digits", [None, 30])
@pytest.mark.parametrize("store", [np.diag, lambda d: sparse.diags_array(d.astype(float))])
def test_a_hessian_given_whole(digits, store):
    z = with_digits(digits).array([3, 5])
    assert wrong_derivative(quartic(1, store=store), z) is None
    assert wrong_derivative(quartic(1, bend=2, store=store), z) == "hessian"


def test_one_wrong_entry_among_a_hundred():
    flipped = np.r_[-1, np.ones(99)]
    assert wrong_derivative(quartic(0, slope=flipped), np.resize([1.0, -1], 100)) == "gradient"


def test_a_gradient_that_is_wrong_only_away_from_the_point():
    assert (
        wrong_derivative(SmoothLoss(lambda z: z @ z, np.negative, np.exp), np.zeros(1)) == "hessian"
    )


def pseudo_huber(b):
    root = lambda z: np.hypot(1, z - b)  # noqa: E731
    return SmoothLoss(lambda z: root(z).sum(), lambda z: (z - b) / root(z), lambda z: root(z) ** -3)


def test_right_derivatives_are_never_accused():
    rng = np.random.default_rng(0)
    for scale in np.repeat(10.0 ** np.arange(-12, 13, 2), 3):
        z = scale * rng.standard_normal(4)
        near = z + rng.standard_normal(4) * 10.0 ** rng.integers(-9, 3, 4)
        losses = [
            *(
                make(b)
                for make in (LeastSquares, pseudo_huber, quartic)
                for b in (z, near, z + 1e9)
            ),
            ModelLoss(Logistic([1, -1, 1, -1]), intercept=True),
            SmoothLoss(
                lambda z: 1e12 + np.cos(z).sum(), lambda z: -np.sin(z), lambda z: -np.cos(z)
            ),
        ]
        assert [wrong_derivative(loss, z) for loss in losses] == [None] * len(losses)


@pytest.mark.parametrize("t", [20, 30, 36, 40])
def test_a_value_lost_to_cancellation_is_no_evidence(t):
    naive = SmoothLoss(
        lambda z: np.log(1 + np.exp(-z)), lambda z: -expit(-z), lambda z: expit(z) * expit(-z)
    )
    assert wrong_derivative(naive, np.array([t * 1.0])) is None


@pytest.mark.parametrize(("factor", "wrong"), [(1, None), (2, "gradient")])
def test_only_steps_within_the_domain_are_evidence(factor, wrong):
    loss = SmoothLoss(
        lambda z: math.log(z[0] - 1), lambda z: factor / (z - 1), lambda z: -factor / (z - 1) ** 2
    )
    assert wrong_derivative(loss, np.array([1.001])) == wrong


def test_a_step_that_overflows_is_no_evidence():
    loss = SmoothLoss(lambda z: math.exp(z[0]), np.ones_like, np.zeros_like)
    with np.errstate(all="ignore"):
        assert wrong_derivative(loss, np.array([709.0])) is None


@pytest.mark.parametrize(
    ("z", "sizes"), [([-8, 2, 0, 4], [8, 2, 8, 4]), ([0, 0, 0, 0], [1, 1, 1, 1])]
)
def test_the_first_step_follows_the_gradient_and_the_sizes_of_z(z, sizes):
    points, gradient = [], np.array([0.5, -0.5, -3, 0])
    loss = SmoothLoss(lambda z: points.append(z) or gradient @ z, lambda z: gradient, np.zeros_like)
    wrong_derivative(loss, np.array(z, dtype=float))
    shares = 16 * (points[0] - z) / sizes * [1, -1, -1, 1]
    assert 0.5 <= shares.min() < shares.max() <= 1


@pytest.mark.parametrize(
    ("slopes", "offset", "expected"),
    [
        ([2, 2, 2], 0, True),
        ([2, 2, 3], 0, False),
        ([2, 2.009, 2], 0, True),
        ([2, 2.011, 2], 0, False),
        ([2, 2, 2, 1], 0, False),
        # At the third step, 2^−8, rounding is a hundredth of the miss from an offset of 2^44/100.
        ([2, 2, 2], 1.75e11, True),
        ([2, 2, 2], 1.77e11, False),
    ],
)
def test_what_it_takes_to_contradict_a_slope_of_one(slopes, offset, expected):
    by_step = dict(zip([4.0**-k for k in range(2, 6)], slopes, strict=False))

    def function(t):
        return np.array([offset + by_step.get(abs(t), 0) * t, 0])

    assert _contradicted(np.array([1, 0]), function, 0, 1) == expected
