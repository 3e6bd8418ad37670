"""The notation of Section 1.3, in either arithmetic, and a few vectors to start from."""

import numpy as np

from .arithmetic import Array, Number, arithmetic_of


def supp(x: Array) -> Array:
    return np.flatnonzero(x != 0)


def sign(x: Array) -> Array:
    return (x > 0).astype(np.int8) - (x < 0)


def same_signs(x: Array, y: Array) -> bool:
    return np.array_equal(sign(x), sign(y))


def abs_min(x: Array) -> Number:
    """|x|_min, the smallest magnitude on the support. For x = 0 it is infinite."""
    return abs(x[supp(x)]).min(initial=np.inf)


def norm(x: Array) -> Number:
    return arithmetic_of(x).norm(x)


def norm_inf(x: Array) -> Number:
    return abs(x).max()


def embed(u: Array, S: Array, n: int) -> Array:
    """The vector of length n that equals u on S and vanishes elsewhere."""
    x = arithmetic_of(u).zeros(n)
    x[S] = u
    return x


def unit_vector(j: int | np.integer, n: int) -> Array:
    return np.asarray(np.arange(n) == j, dtype=np.float64)


def private_generator() -> np.random.Generator:
    """A fixed stream of random numbers, so that runs repeat.

    Its seed is one that no user picks. Data drawn from the same stream would be related to the
    draws: a matrix could have Lanczos's start as an eigenvector.
    """
    return np.random.default_rng(list(b"hpgsrn: the reference"))
