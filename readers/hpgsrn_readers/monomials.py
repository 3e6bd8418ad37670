"""Replace the features by all their monomials up to a degree, as Section 5 does."""

import math
from collections import Counter
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy import sparse

from hpgsrn import InputError
from hpgsrn.numerics.storage import dense
from hpgsrn.validation import require_count

from .dataset import Dataset
from .limits import MAX_DEGREE, require_fits


def with_monomials(dataset: Dataset, degree: int) -> Dataset:
    from sklearn.preprocessing import PolynomialFeatures  # Slow to import, and seldom needed.

    require_count("--degree", degree)
    A, (m, n) = dataset.A, dataset.A.shape
    capped = min(degree, MAX_DEGREE)
    columns = math.comb(n + capped, capped)
    # scikit-learn has a sparse method up to degree 3.
    if sparse.issparse(A) and degree <= 3:
        A = sparse.csr_matrix(A)
        entries = sum(math.comb(int(filled) + degree, degree) for filled in np.diff(A.indptr))
    else:
        entries = m * columns
    what = f"--degree {capped} already" if degree > capped else f"--degree {degree}"
    require_fits(what, columns, entries)
    if degree > MAX_DEGREE:
        raise InputError(f"--degree {degree} is above the limit of {MAX_DEGREE}")
    with np.errstate(over="ignore", invalid="ignore"):
        A = A if degree <= 3 else dense(A)
        expanded = PolynomialFeatures(degree, order="F").fit_transform(A)
    stored = expanded.data if sparse.issparse(expanded) else expanded
    if not np.isfinite([stored.min(), stored.max()]).all():
        raise InputError(f"--degree {degree} overflows float64; scale the features to [-1, 1]")
    return replace(dataset, A=expanded, name_of=lambda j: _name(j, n, dataset.name_of))


def _name(j: int, n: int, name_of: Callable[[int], str]) -> str:
    """The j-th monomial in scikit-learn's order, found without listing those before it."""
    degree = 0
    # Pass over all the monomials of each lower degree.
    while j >= (count := math.comb(n + degree - 1, degree)):
        j -= count
        degree += 1
    factors: Counter[int] = Counter()
    feature = 0
    for left in reversed(range(degree)):
        # Pass over those whose next factor is an earlier feature.
        while j >= (count := math.comb(n - feature + left - 1, left)):
            j -= count
            feature += 1
        factors[feature] += 1
    terms = [_term(name_of(feature), power) for feature, power in factors.items()]
    return "*".join(terms) or "(constant)"


def _term(name: str, power: int) -> str:
    name = f"x{name}" if name.isdigit() else name
    return name if power == 1 else f"{name}^{power}"
