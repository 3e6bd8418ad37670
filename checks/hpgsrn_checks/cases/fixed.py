"""The hand-made runs that every search starts with."""

from ..recompute.losses.registry import LOSSES
from .corners import (
    WITNESS_PARAMETERS,
    after_a_tie,
    barely_accepted,
    barely_rejected,
    generated,
    held_back,
    landing_near_zero,
    long_walk,
    lopsided,
    planted,
    scalar_run,
    side_by_side,
    switch_fraction,
    toward_one,
)
from .search import Case

RARE_RUNS = {
    "sign flip": scalar_run(-3, 1, 10),
    "second condition alone fails": scalar_run(3, 0.01, 2),
    "prox tie": scalar_run(1.5, 2, 1, alpha=1e-8),
    "x̄ = 0": scalar_run(0.5, 1, 1),
    "α < 1": scalar_run(3, 0.3, 4, b1=1.01, b2=0.001),
    "two PG steps in a row": scalar_run(1, -3, 0.7, alpha=1e-8),
    "ζ > 0": scalar_run(3, 0.3, 4),
}


def corners(q: float) -> dict[str, Case]:
    """Within a few parts in 10,000 of where the sharp bounds are attained, or 3 in 1000."""
    chi = switch_fraction(q)
    return {
        "just switches": toward_one(q, chi * (1 + 1e-4)),
        "just fails to switch": toward_one(q, chi * (1 - 1e-4)),
        "fails to switch after a tie": after_a_tie(toward_one(q, chi * (1 - 1e-4))),
        "enters after a PG step": after_a_tie(toward_one(q, 0, alpha=(1 - q) * (1 - 1e-4))),
        "unit step just refused": barely_rejected(q),
        "damping outweighs H": toward_one(q, 2, over=1e4, b2=1e7),
    }


_SMALL = {"A": [[1.0, -2.0], [0.5, 1.0], [2.0, 0.3]], "lam": 0.05, "x0": [1, -1]}
EACH_LOSS = [
    scalar_run(0, 0, 4, b2=0.01, mu_min=4, mu_max=5)
    | _SMALL
    | {"loss": name, "b": [1.0, 0.0, 4.0] if record.responses == "counts" else [1.0, -1.0, 1.0]}
    for name, record in LOSSES.items()
]
SIZABLE = [
    generated("least-squares", (600, 520), 500, 0.05),
    generated("logistic", (200, 530), 510, 0.05, q=0.3),  # Fewer rows than entries, so ζ > 0.
    generated("least-squares", (12, 400), 3, 0.5, lam=0.1, mu=None),
    generated("logistic", (15, 300), 4, 0.3, lam=0.1, mu=None),
]
# With ϱ near 1/2 a Newton step gains little more than it promises. The start is far from the limit.
_STRICT = [scalar_run(10, 1, 1.2, alpha=0.1, rho=0.499, b2=0.01) | {"q": q} for q in (0.3, 0.5)]
_BOLD = WITNESS_PARAMETERS | {"rho": 0.45, "b2": 0.1}
PLANTED = [
    planted("manifold", [[1, 0], [0, 1]], [3, 3], [-0.3, -0.2], parameters=_BOLD),
    planted("valley", [[1, 0.2], [-0.1, 1]], [3, 3], [0.3, 0.4], power=4, parameters=_BOLD, q=0.7),
]


LONG = [long_walk(0.5, entry=110), long_walk(0.3, entry=60)]
EXTREME = [
    *(side_by_side(corners(q)["just switches"], 2) for q in (0.5, 0.99)),
    side_by_side(corners(0.99)["just fails to switch"], 3),
    *(landing_near_zero(0.3, gap) for gap in (1e-12, -1e-9)),
    lopsided(0.5, 1e6),
]
_ONE_ENTRY_MISSING = side_by_side(scalar_run(3, 0, 2), 2) | {"x0": [3.0, 0.0]}
# Every entry of H matters, and only the last entry of x makes ζ > 0 and α < 1.
_COUPLED = RARE_RUNS["α < 1"] | {
    "A": [[1.0, 0.2, 0.1], [-0.1, 1.0, 0.2], [0.2, 0.1, 1.0]],
    "b": [3.0, -3.0, 3.0],
    "x0": [2.0, -3.0, 0.3],
}
_DUPLICATE_COLUMNS = scalar_run(3, 0, 4) | {"A": [[1.0, 1.0]], "x0": [1.0, 1.5]}


FOR_STEPS = [
    *RARE_RUNS.values(),
    *EACH_LOSS,
    _COUPLED,
    *(case for q in (0.5, 0.99, 0.05) for case in corners(q).values()),
    barely_accepted(),
    scalar_run(-3, 1, 10, rho=0.49, b2=1e-3),  # The unit step lowers F, by less than ϱ asks.
    toward_one(0.5, 0, alpha=0.55),  # The first trial lowers F, by a tenth too little.
    scalar_run(1.6, 1.1, 1.2, tau=1.1, alpha=1e-3, mu_max=1.2),  # The printed δ is 1e-5 here.
    *(
        held_back(toward_one(0.9, switch_fraction(0.9, share) * 1.0001), steps)
        for share in (0.1, 0.5)
        for steps in range(6)
    ),
    toward_one(0.005, 1.0001, bend=0.9),  # F is nearly all penalty, so ϖ is nearly attained.
    _DUPLICATE_COLUMNS,
    *EXTREME,
    *LONG,
    *SIZABLE,
]
FOR_LIMITS = [
    *_STRICT,
    corners(0.5)["fails to switch after a tie"],
    toward_one(0.9, 1.01, bend=0.35),  # A Newton step goes halfway to 0, and a PG step the rest.
    _ONE_ENTRY_MISSING,
    *EACH_LOSS,
    *PLANTED,
    SIZABLE[2],
    LONG[0],
    landing_near_zero(0.3, 1e-12),
]
