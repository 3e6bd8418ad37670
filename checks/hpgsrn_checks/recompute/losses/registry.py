"""Find a loss's record, by its name or from the loss itself."""

from typing import Any

import hpgsrn
from hpgsrn.numerics.arithmetic import Array, Number

from .least_squares import KnownLeastSquares
from .logistic import KnownLogistic
from .nonconvex import KnownCauchy, KnownRadial
from .planted import KnownPlanted, PlantedLoss
from .poisson import KnownPoisson
from .record import KnownLoss

RECORDS: list[type[KnownLoss]] = [
    KnownLeastSquares,
    KnownLogistic,
    KnownCauchy,
    KnownRadial,
    KnownPoisson,
]
LOSSES = {record.name: record for record in RECORDS}


def record_named(name: Any, *, only_offered: bool = False) -> type[KnownLoss]:
    allowed = [record for record in RECORDS if record.is_offered or not only_offered]
    for record in allowed:
        if record.name == name:
            return record
    choices = " or ".join(f'"{record.name}"' for record in allowed)
    raise hpgsrn.InputError(f"loss must be {choices}, not {name!r}")


def known_loss(loss: hpgsrn.Loss) -> KnownLoss:
    """A subclass of a known loss may compute anything, so it counts as a reader's own."""
    for record in RECORDS:
        if type(loss) is record.build:
            return record(loss)
    if isinstance(loss, PlantedLoss):
        return KnownPlanted(loss)
    if isinstance(loss, hpgsrn.ModelLoss):
        return _Weighted(loss)
    return KnownLoss(loss)


class _Weighted(KnownLoss):
    """A known loss with weights, and perhaps an intercept."""

    infimum = 0

    def __init__(self, loss: hpgsrn.ModelLoss) -> None:
        super().__init__(loss)
        base, heaviest = known_loss(loss.base), loss.weights.max()
        self.name = base.name
        self.term_size = base.term_size * heaviest
        intercept_bends_hessian = loss.intercept and not base.is_quadratic
        if base.hessian_lipschitz is not None and not intercept_bends_hessian:
            self.hessian_lipschitz = base.hessian_lipschitz * heaviest

    def offset(self, z: Array) -> Number:
        return self.loss.intercept_at(z)
