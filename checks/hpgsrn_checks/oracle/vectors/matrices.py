"""The matrices of the drawn problems: whole numbers in some pattern, over powers of ten."""

import numpy as np
from numpy.random import RandomState

from hpgsrn.numerics.arithmetic import Array

from ...cases.search import Draw


def digits_of_A(draw: Draw, random: RandomState, m: int, n: int, density: float) -> Array:
    """A in whole numbers, before its columns are scaled."""
    A: Array = random.randint(-99, 100, (m, n))
    strength = draw.one_of("correlation", [1, 2, 8])
    patterns = ["none", "common", "neighbours", "twins", "blocks", "positive", "binary"]
    pattern = draw.one_of("pattern", patterns)
    if pattern == "common":
        A = (A + strength * random.randint(-99, 100, (m, 1))) // strength
    elif pattern == "neighbours":
        A = np.sum([np.roll(A, shift, axis=1) for shift in range(strength + 1)], axis=0) // 2
    elif pattern == "twins":
        A = A[:, random.randint(0, n // 2 + 1, n)] + A // (4 * strength)
    elif pattern == "blocks":
        A *= np.arange(m)[:, None] % (strength + 1) == np.arange(n) % (strength + 1)
    elif pattern == "positive":
        A = abs(A)
    elif pattern == "binary":
        A, density = np.full((m, n), 100), min(density, 0.5)
    is_filled = random.random_sample((m, n)) < density
    is_filled[np.arange(n) % m, np.arange(n)] = True  # No column is empty by chance.
    A *= is_filled
    may_sum_to_zero = density == 1 and min(m, n) > 1  # A sparse matrix would fill up.
    if may_sum_to_zero and draw.chance("rows or columns sum to 0", 0.15):
        A = A - np.roll(A, 1, axis=draw.one_of("axis", [0, 1]))
    if draw.chance("repeated and empty columns", 0.15) and n > 3:
        first, second, third = random.permutation(n)[:3]
        A[:, second], A[:, third] = A[:, first], 0
    return A


def with_faint_entries(random: RandomState, A: Array, places: Array) -> Array:
    """A few zeros become numbers so small that a port may be tempted to drop them."""
    rows, columns = np.nonzero(A == 0)
    chosen = random.permutation(len(rows))[: A.shape[1]]
    rows, columns = rows[chosen], columns[chosen]
    below_the_rest = random.randint(5, 14, len(chosen))
    A = A.copy()
    A[rows, columns] = shifted(random.randint(1, 10, len(chosen)), places[columns] - below_the_rest)
    return A


def with_a_symmetry(A: Array, x0: Array) -> tuple[Array, Array]:
    """Copy the smallest entry and its column. H's lowest eigenvector then tells only them apart."""
    S = np.flatnonzero(x0)
    smallest, second = S[np.argsort(abs(x0[S]), kind="stable")[:2]]
    columns = np.arange(len(x0))
    columns[second] = smallest
    return A[:, columns], x0[columns]


def shifted(whole: Array, places: Array) -> Array:
    """whole·10^places, rounded once, so that it prints in few digits."""
    powers = np.array([float(10 ** abs(place)) for place in places.tolist()])
    scaled: Array = np.where(places < 0, whole / powers, whole * powers)
    return scaled
