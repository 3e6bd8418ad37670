"""Choose λ by cross-validation."""

from dataclasses import dataclass
from typing import Any

import numpy as np

import hpgsrn
from hpgsrn.numerics.arithmetic import Array

from ..printing.progress import progress_bar
from ..printing.streams import note


@dataclass(frozen=True)
class LamCurve:
    """The held-out loss against λ."""

    folds: int
    lams: list[float]
    losses: Array
    """The means over the folds."""
    errors: Array
    """Their standard errors."""
    path: list[Array]
    """For each λ, the solution on all the rows. It is empty if Ctrl-C cut the search short."""
    best: int

    def as_json(self) -> dict[str, Any]:
        return {
            "folds": self.folds,
            "lams": self.lams,
            "losses": self.losses.tolist(),
            "errors": self.errors.tolist(),
            "nonzeros": [int(np.count_nonzero(x)) for x in self.path] or None,
            "best": self.best,
        }


def cross_validated(problem: hpgsrn.Problem, folds: int) -> LamCurve:
    """After Ctrl-C it has the values of λ that every fold had finished."""
    from hpgsrn_fast.estimators.validation import validations  # Numba is slow to import.

    found = None
    try:
        with progress_bar("cross-validating") as advance:
            for so_far in validations(problem, folds, advance):
                found = so_far
    except KeyboardInterrupt:
        if found:
            note(f"interrupted; fitting the best of {len(found.lams)} values of lam")
    if not found:
        raise KeyboardInterrupt
    losses = found.losses[:, ~np.isnan(found.losses[0])]
    used = losses.shape[1]
    if used < folds:
        note(f"only {used} of the {folds} folds have both classes to train on")
    if found.path and found.best == len(found.lams) - 1:
        note("the smallest lam tried is the best, so this data calls for little or no penalty")
    return LamCurve(
        folds=used,
        lams=[float(lam) for lam in found.lams],
        losses=losses.mean(axis=1),
        errors=losses.std(axis=1) / np.sqrt(max(used - 1, 1)),
        path=[result.x for result in found.path],
        best=int(found.best),
    )
