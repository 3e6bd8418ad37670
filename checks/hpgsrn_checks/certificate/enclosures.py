"""Arb's balls in NumPy arrays. Each surely encloses the true value; `<` is true only if sure."""

import numbers
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import pairwise
from typing import Any, TypeAlias

import numpy as np
from flint import arb, arb_mat, ctx

from hpgsrn.numerics.arithmetic import Array, Matrix

Enclosure: TypeAlias = Any

_PRECISION_LOCK = threading.Lock()


@contextmanager
def working_at(bits: int) -> Iterator[None]:
    # Arb's precision is global. Overflow and NaN are left to make a proof fail.
    with _PRECISION_LOCK, ctx.workprec(bits), np.errstate(all="ignore"):
        yield


def enclosure(number: Any) -> Enclosure:
    """A finite float, integer, fraction or mpmath number, not rounded to float64 on the way."""
    if isinstance(number, numbers.Rational):
        return arb(int(number.numerator)) / int(number.denominator)
    if hasattr(number, "_mpf_"):
        sign, mantissa, exponent, _ = map(int, number._mpf_)
        return arb(-mantissa if sign else mantissa) * arb(2) ** exponent
    numerator, denominator = number.as_integer_ratio()
    return arb(numerator) / denominator


def enclosures(values: Any) -> Array:
    return np.array([enclosure(value) for value in values], dtype=object)


def middles(values: Array) -> Array:
    return np.array([value.mid() for value in values], dtype=object)


def widened(centres: Array, radii: Array) -> Array:
    """Balls that reach `radii` further to each side."""
    return np.asarray(centres + radii * arb(0, 1))


def above(value: Enclosure) -> float:
    """A float that is surely no smaller."""
    return float(np.nextafter(float(value.upper()), np.inf))


def below(value: Enclosure) -> float:
    """A float that is surely no larger, for a quantity that is known not to be negative."""
    return float(np.fmax(np.nextafter(float(value.lower()), 0), 0))


def length(vector: Array) -> Enclosure:
    """An exact upper bound on the Euclidean norm."""
    return sum((abs(entry).upper() ** 2 for entry in vector), arb(0)).sqrt().upper()


def times(rows: Matrix, vector: Array) -> Array:
    """The product of a float64 matrix in CSR format with a vector of balls."""
    products = np.empty(rows.shape[0], dtype=object)
    for i, (start, end) in enumerate(pairwise(rows.indptr.tolist())):
        row = arb_mat(1, end - start, rows.data[start:end].tolist())
        column = arb_mat(end - start, 1, vector[rows.indices[start:end]].tolist())
        products[i] = (row * column)[0, 0]
    return products
