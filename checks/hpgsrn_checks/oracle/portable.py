"""Floats that come out the same on every computer, for the bytes of the test vectors.

IEEE 754 fixes the result of one +, −, ×, ÷ or square root, so Python and NumPy may do those. It
does not fix a power, an exponential or the order of a sum, and libraries differ in the last bit.
Those are done here, in mpmath or exactly, and rounded once.
"""

import math

import numpy as np

from hpgsrn.numerics.arithmetic import Array, with_digits

DIGITS = 40
_FINE = with_digits(DIGITS)


def power(base: float, exponent: float) -> float:
    return float(_FINE.number(base) ** _FINE.number(exponent))


def exp(values: Array) -> Array:
    return _FINE.apply("exp", _FINE.array(values)).astype(np.float64)


def tanh(values: Array) -> Array:
    return _FINE.apply("tanh", _FINE.array(values)).astype(np.float64)


def dot(u: Array, v: Array) -> float:
    terms = u * v
    return math.fsum(terms[terms != 0].tolist())


def times(A: Array, x: Array) -> Array:
    return np.array([dot(row, x) for row in A])
