"""A made-up table whose true model is known."""

import numpy as np

TRUTH = np.array([2e-4, 0, -300, 0, 0, 1.5, 0, 0])


def made_up_table():
    """Three of eight columns matter. Their units differ, and nothing is centred."""
    rng = np.random.default_rng(0)
    X = (3 + rng.standard_normal((200, 8))) * [1e4, 1, 1e-2, 1e3, 1, 1, 1e-3, 10]
    X[:, 4:6] *= rng.random((200, 2)) < 0.5
    return X, 1e4 + X @ TRUTH + 0.3 * rng.standard_normal(200)


def labels(y):
    noisy = y + np.random.default_rng(1).standard_normal(len(y))
    return np.where(noisy > np.quantile(y, 0.7), "yes", "no")
