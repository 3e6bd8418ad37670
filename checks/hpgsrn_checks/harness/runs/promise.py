"""How far a step must lower F, by Lemmas 4.1 to 4.3, from what is known before it is taken."""

from dataclasses import dataclass

from ...recompute.ball import Ball
from .newton import NewtonAudit


@dataclass(frozen=True)
class Promise:
    """Three lower bounds on the decrease of F."""

    gamma: Ball
    """F falls by γD²/2."""
    decrease: Ball
    """α̃D²/2 on a PG step, and ϱα̲‖r‖²/Λ on a Newton step."""
    by_direction: Ball
    """ϱα̲λmin(G)‖d‖² on a Newton step."""

    def in_doubt(self) -> "Promise":
        """Anything from this down to nothing."""
        doubt = Ball(1, 1)
        return Promise(self.gamma * doubt, self.decrease * doubt, self.by_direction * doubt)


def of_pg_step(alpha: float, D: Ball) -> Promise:
    return Promise(Ball(alpha), D**2 * alpha / 2, Ball(0))


def of_newton_step(newton: NewtonAudit, least_r_over_D: Ball) -> Promise:
    share = newton.promised_share
    per_r_squared = (1 / (newton.highest + newton.xi) + newton.inexactness / newton.r**2) * share
    return Promise(
        gamma=2 * per_r_squared * least_r_over_D**2,
        decrease=per_r_squared * newton.r**2,
        by_direction=(newton.g * newton.d**2 + newton.inexactness) * share,
    )
