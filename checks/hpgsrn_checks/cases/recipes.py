"""Recipes that draw scalar proxes, parameters and small runs."""

from ..recompute.losses.registry import LOSSES
from .search import Case, Draw, Strategy, short


def exponent(draw: Draw) -> float:
    closed_form = draw.chance("closed form", 0.35)
    return draw.one_of("q", [0.5, 2 / 3]) if closed_form else draw.between("q", 0.01, 0.99, 2)


def prox_cases(draw: Draw) -> Case:
    """y from 1e-100 to 1e100: far from the threshold, near it, and within ulps of it."""
    q = draw.one_of("end", [1e-9, 1 - 1e-9]) if draw.chance("extreme q", 0.2) else exponent(draw)
    decades = draw.one_of("decades", [2, 100])
    scale = draw.power_of_ten("scale", -decades, decades)
    near = 1 + draw.one_of("side", [1, -1]) * draw.power_of_ten("gap", -16, -0.1)
    over = near if draw.chance("near") else draw.power_of_ten("over", -1, 20)
    # At this weight the nonzero minimiser of a tie is `scale`.
    weight = scale ** (2 - q) / (2 - 2 * q)
    y = draw.one_of("sign", [1, -1]) * over * scale * (2 - q) / (2 - 2 * q)
    return {"y": y, "weight": weight, "q": q}


def parameters(draw: Draw, mu_unit: float = 1, r_unit: float = 1, brisk: bool = False) -> Case:
    """All nine. Under `brisk` ones, a run tends to reach its limit within a few dozen steps."""

    def usual_or(name: str, usual: float, low: float, high: float) -> float:
        return usual if draw.chance(name, 0.4) else draw.between(name, low, high)

    sigma = usual_or("sigma", 0.5, 0.3 if brisk else 0.01, 0.5)
    damping = draw.power_of_ten("b2", -4, -1 if brisk else 2)
    mu_max = 1e20 if draw.chance("mu_max") else draw.power_of_ten("mu_max", 2, 3)
    return {
        "tau": usual_or("tau", 10.0, 1.1, 30),
        "alpha": short(mu_unit * draw.power_of_ten("alpha", -8, 1)),
        "sigma": sigma,
        "rho": usual_or("rho", 1e-4, 0.001, 0.499),
        "beta": usual_or("beta", 0.5, 0.05, 0.95),
        "b1": round(1 + draw.power_of_ten("b1", -8, 1), 12),
        "b2": short(mu_unit / r_unit**sigma * damping),
        "mu_min": short(mu_unit * draw.power_of_ten("mu_min", -4, -2)),
        "mu_max": short(mu_unit * mu_max),
    }


def runs(
    losses: tuple[str, ...] = tuple(LOSSES), *, largest: int = 6, brisk: bool = False
) -> Strategy:
    """A problem, a start and parameters, all in units that suit the scale of A and b."""

    def strategy(draw: Draw) -> Case:
        loss, q = draw.one_of("loss", losses), exponent(draw)
        record = LOSSES[loss]
        places = draw.one_of("places", [0, 3, 3])

        def entry(name: str) -> float:
            return draw.between(name, -3, 3, places)

        def label(name: str) -> float:
            if record.responses == "signs":
                return draw.one_of(name, [1.0, -1.0])
            if record.responses == "counts":
                return draw.one_of(name, range(6))
            return entry(name)

        def start(name: str) -> float:
            size = draw.power_of_ten(name, -4, 1) if draw.chance(name, 0.25) else entry(name)
            return size / 4 if record.responses == "counts" else size  # Counts grow as exp(z).

        m, n = (draw.one_of(side, range(1, largest + 1)) for side in "mn")
        A = [[entry(f"A{i},{j}") for j in range(n)] for i in range(m)]
        if draw.chance("duplicate column", 0.2):
            A = [[*row[:-1], row[0]] for row in A]
        if draw.chance("dependent row", 0.2):
            A = [*A[:-1], [2 * a for a in A[0]]]
        A_unit = 10.0 ** draw.between("A unit", -4, 4, 0)
        b_unit = 10.0 ** draw.between("b unit", -4, 4, 0) if record.is_quadratic else 1.0
        x_unit, mu_unit = b_unit / A_unit, A_unit**2
        constant_mu = short(mu_unit * draw.power_of_ten("mu", -2, 2))
        weight = draw.power_of_ten("lam", -3, -0.5 if brisk else 0.5)
        return {
            "loss": loss,
            "A": [[short(A_unit * a) for a in row] for row in A],
            "b": [short(b_unit * label(f"b[{i}]")) for i in range(m)],
            "lam": short(b_unit**2 / x_unit**q * weight),
            "q": q,
            "x0": [short(x_unit * start(f"x{j}")) for j in range(n)],
            "mu": constant_mu if draw.chance("mu") else None,
            "parameters": parameters(draw, mu_unit, A_unit * b_unit, brisk),
        }

    return strategy
