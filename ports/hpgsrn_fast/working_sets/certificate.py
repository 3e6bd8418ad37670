"""An upper bound on Section 5's residual that needs no ‖A‖², which would cost dozens of passes."""

import numpy as np

from hpgsrn.method.proximal import threshold
from hpgsrn.section5.stopping import STEP_FRACTION

from ..core.matrices import Array
from ..core.objective import Objective
from ..core.proximal import floor


def residual_bound(objective: Objective, x: Array, gradient: Array, norms: Array) -> float:
    """The bound, or infinity where this argument gives none.

    It holds for every γ ≥ low, and L/0.95 is one because ‖A‖² ≥ max_j ‖A_j‖². Let p be the prox of
    x_j − ∇_jψ/γ.

    If x_j = 0, then p = 0 while |∇_jψ| ≤ γ·threshold(λ/γ), which grows with γ.

    If x_j > 0, then p = prox(h(x_j) − r_j/γ) for h(t) = t + (λ/γ)q·t^(q−1). Above the floor of the
    prox, h′ ≥ 1 − q/2 and the prox inverts h. So γ|p − x_j| ≤ e = |r_j|/(1 − q/2), provided that
    x_j − e/γ is above the floor, which stays true as γ grows. The case x_j < 0 is its mirror image.
    """
    lam, q, live = objective.lam, objective.q, x != 0
    low = objective.loss.max_curvature * norms.max() / STEP_FRACTION
    e = abs(gradient[live] + objective.pull(x[live])) / (1 - q / 2)
    zeros_stay = (abs(gradient[~live]) <= low * threshold(lam / low, q)).all()
    others_stay = (abs(x[live]) - e / low > floor(lam / low, q)).all()
    return float(e.max(initial=0)) if zeros_stay and others_stay else np.inf
