"""Rates by KL exponent (Theorems 4.7 and 4.9): how fast the iterates approach their limit x*.

F has the Kurdyka-Łojasiewicz (KL) exponent θ at x* if, nearby, its gradient r on the support is at
least a multiple of Δ^θ, where Δ = F(x) − F(x*). The flatter F is, the larger θ. Write e for
‖x − x*‖, and mark the next iterate with ⁺. The Newton step d adds ξ = b₁ζ + b₂‖r‖^σ to the
Hessian's diagonal, where ζ is the size of the Hessian's most negative eigenvalue, or 0.

Let the Hessian of f be locally Lipschitz. The paper also assumes that d keeps away from a right
angle with −r. docs/proofs.md does without that, and proves the first of these statements.

    Any θ         Let γ = 2θ, or γ = θ(2 − σ) if F is convex near x*. If γ ≤ 1, e falls at least
                  geometrically. Otherwise e = O(k^(−(1−θ)/(γ−1))) after k steps.
    Theorem 4.7   For any θ the path has finite length. For θ = 1/2, e falls at least geometrically.
    Theorem 4.9   e⁺ ≤ C·e^(1+σ), if the Hessian at x* is semidefinite and an error bound holds:
                  ‖r‖ is at least a multiple of the distance to the critical points of that kind.
"""

from dataclasses import replace

import numpy as np
from hypothesis import assume, event, example, given, target
from hypothesis import strategies as st

from hpgsrn import Parameters, Problem, SmoothLoss
from hpgsrn_checks import strategies
from theory_tests.support import ROUNDING, FiniteRun, counted, distance, mp, precise


def hundredths(low, high):
    """These spread more evenly than floats do, and shrink in far fewer runs."""
    return st.sampled_from([n / 100 for n in range(round(100 * low), round(100 * high) + 1)])


def planted(F, gradient, hessian, centre):
    """The problem with λ = 1 and q = 1/2 whose objective at x > 0 is F(x − centre)."""
    f = SmoothLoss(
        lambda x: F(x - centre) - sum(x**0.5),
        lambda x: gradient(x - centre) - x**-0.5 / 2,
        lambda x: hessian(x - centre) + np.diag(x**-1.5 / 4),
    )
    return Problem(np.eye(len(centre)), f, lam=1)


def unit(direction):
    return precise(direction) / mp.norm(direction)


# The rate for every exponent

STIFF = 10**6


def trough(p, direction, zeta, start, parameters, max_steps):
    """A run from s = `start` on F = |s|^p + STIFF·‖v‖²/2 + bend·w²/2, and its limit.

    Of x − x*, s is the part along `direction`, w is one more entry, and v is the rest. The bend
    is 1 at a minimiser, and −ζ at a saddle, which attracts this run as it starts with w = 0.
    The KL exponent of such a sum is that of its flattest term, so θ = 1 − 1/p.
    """
    along = unit([*direction, 0])
    x_star = precise([4] * len(along))
    bowl = np.diag([*[STIFF] * len(direction), -zeta or 1]) - np.outer(along, along) * STIFF
    problem = planted(
        lambda u: abs(u @ along) ** p + u @ bowl @ u / 2,
        lambda u: along * (p * abs(u @ along) ** p / (u @ along)) + bowl @ u,
        lambda u: np.outer(along, along) * (p * (p - 1) * abs(u @ along) ** (p - 2)) + bowl,
        x_star,
    )
    x0 = x_star + along * start
    x0[0] += 1 / STIFF
    return FiniteRun(problem, x0, parameters, mu=10 * STIFF, max_steps=max_steps), x_star


@counted(share=0.3)
@given(
    theta=hundredths(0.5, 0.88),
    sigma=hundredths(0.05, 0.5),
    zeta=st.sampled_from([0, 1, 0, 0.1]),
    b2=st.sampled_from([1.0, 0.1, 10.0]),
    direction=st.lists(st.sampled_from([1, -1, 2, -3]), min_size=1, max_size=4),
    start=st.sampled_from([0.5, 0.1, 0.01]),
    max_steps=st.just(5),
)
@example(theta=2 / 3, sigma=0.5, zeta=0, b2=1, direction=[1, 2, -3], start=0.5, max_steps=5)
@example(theta=0.5, sigma=0.5, zeta=1, b2=1, direction=[1, 2], start=0.5, max_steps=5)
@example(theta=0.75, sigma=0.5, zeta=1, b2=1, direction=[1, 2], start=0.01, max_steps=5)
@example(theta=0.8, sigma=0.5, zeta=0, b2=1, direction=[1], start=0.5, max_steps=120)
def test_the_rate_is_set_by_the_exponent(theta, sigma, zeta, b2, direction, start, max_steps):
    """On the trough's floor, a step removes the share 1/(p − 1 + C·Δ^(1−γ)) of e.

    The Hessian accounts for p − 1, and ξ for the rest. If γ ≤ 1, the share stays away from 0.
    Otherwise it fades with Δ, and the rate is the power of k above, no slower and no faster.
    """
    theta, sigma = precise([theta, sigma])
    p, gamma = 1 / (1 - theta), 2 * theta if zeta else theta * (2 - sigma)
    event(f"{'saddle' if zeta else 'minimiser'}, {'geometric' if gamma <= 1 else 'sublinear'}")
    parameters = Parameters(sigma=sigma, b1=2, b2=b2)
    run, x_star = trough(p, direction, zeta, start, parameters, max_steps)
    steps = run.steps()
    assert len(steps) == max_steps

    # Four steps take the gradient in v from at most 1e14 times that in s to under 1e-5 times.
    # It changes C by the square of that.
    for step in steps[4:]:
        e, e_next = distance(step.x, x_star), distance(step.x_next, x_star)
        gap = e**p
        C = (2 * zeta + b2 * (p * gap**theta) ** sigma) / p if zeta else b2 * p ** (sigma - 1)
        low, high = C * (1 - 1e-9), C * (1 + 1e-9)

        share = 1 - e_next / e
        assert share >= 1 / (p - 1 + high * gap ** (1 - gamma)), "slower than the law"
        assert share <= 1 / (p - 1 + low * gap ** (1 - gamma)), "faster than the law"
        if gamma <= 1:
            assert e_next / e <= 1 - 1 / (p - 1 + high)
        else:
            # e ~ k^(−1/m) means that e^(−m) grows by a steady amount. Both bounds tend to m/C.
            m = (gamma - 1) / (1 - theta)
            growth = e_next**-m - e**-m
            assert m / (high + (p - 1) * e**m) <= growth <= m / low * (e / e_next) ** m


# The five inequalities of its proof


def cubic(axes, direction, M, size, parameters):
    """A run on a cubic whose Hessian has the Lipschitz constant M·b₂².

    At the start, each of the `axes` gives an entry of r in units of `size`, and an eigenvalue of H
    in units of b₂·size^σ. In these units every term of the proof matters. The cubic term acts
    along `direction`. The run is too short to find that a cubic has no lower bound.
    """
    slopes, bends = map(precise, zip(*axes, strict=True))
    r, H = unit(slopes) * size, np.diag(bends * (parameters.b2 * size**parameters.sigma))
    along, L = unit(direction[: len(r)]), M * mp.mpf(parameters.b2) ** 2
    x0 = precise([10**9] * len(r))  # No step comes near 0.
    problem = planted(
        lambda u: r @ u + u @ H @ u / 2 + L * (u @ along) ** 3 / 6,
        lambda u: r + H @ u + along * (L * (u @ along) ** 2 / 2),
        lambda u: H + np.outer(along, along) * (L * (u @ along)),
        x0,
    )
    return FiniteRun(problem, x0, parameters, mu=1e10, max_steps=2)


def shift(run, x):
    """ξ, from sums of our own."""
    H = run.problem.loss.hessian(x) - np.diag(x**-1.5 / 4)
    zeta = max(-min(mp.eigsy(mp.matrix(H.tolist()), eigvals_only=True)), 0)
    p = run.parameters
    return p.b1 * zeta + p.b2 * mp.norm(run.gradient(x)) ** p.sigma


AXIS = st.tuples(st.sampled_from([1, -1, 3, -10]), st.sampled_from([0, 0.1, -1, 100, -100, 1e4]))


@counted(share=0.3)
@given(
    axes=st.lists(AXIS, min_size=1, max_size=3),
    direction=st.tuples(*[st.sampled_from([1, -1, 3])] * 3),
    M=st.sampled_from([100, 1000, 10, 1, 0.01]),
    size=st.sampled_from([0.5, 1e-2, 1e-6]),
    parameters=st.builds(
        Parameters,
        sigma=st.sampled_from([0.5, 0.45, 0.1]),
        rho=st.sampled_from([0.49, 1e-4]),
        beta=st.sampled_from([0.5, 0.1, 0.8]),
        b1=st.sampled_from([2, 1 + 1e-8, 10]),
        b2=st.sampled_from([1, 1e-3, 100]),
    ),
)
@example([(1, -100)], (1,), 0.01, 0.5, Parameters(b1=2))  # Negative curvature makes d long.
@example([(-1, 0)], (1,), 1000, 0.5, Parameters(rho=0.49))  # The cubic term makes α small.
@example([(1, 1e4)] * 3, (1, 1, 1), 0.01, 0.5, Parameters())  # A nearly pure Newton step.
def test_the_five_inequalities_hold_on_each_step(axes, direction, M, size, parameters):
    """Let P = ‖r‖/ξ. If d is about that long, F falls by a share of ‖r‖P. If not, P halves."""
    M = mp.mpf(M)
    run = cubic(axes, direction, M, size, parameters)
    b1, sigma, rho, beta = precise(getattr(parameters, n) for n in ("b1", "sigma", "rho", "beta"))
    B, least_alpha = b1 / (b1 - 1), min(1, beta * mp.sqrt(3 / M))
    steps = [step for step in run.steps() if mp.norm(run.gradient(step.x)) <= 1]
    assert steps

    nearest = dict.fromkeys(range(1, 6), 0.0)
    for step in steps:
        assert step.kind == "newton"
        r, r_next = mp.norm(run.gradient(step.x)), mp.norm(run.gradient(step.x_next))
        P, P_next = r / shift(run, step.x), r_next / shift(run, step.x_next)
        alpha, R = step.newton.alpha, r_next / r
        tau = distance(step.x_next, step.x) / alpha / P
        event("α < 1" if alpha < 1 else "α = 1")
        sides = {
            1: (tau, B),
            2: (1 if M * tau <= 3 else least_alpha, alpha),
            3: (R, 1 - alpha + (1 + M / 2) * tau),
            4: (P_next / P, max(R, (1 + b1 * M) * R ** (1 - sigma))),
            5: (rho * least_alpha * tau**2 * r * P / B, run.F(step.x) - run.F(step.x_next)),
        }
        for number, (left, right) in sides.items():
            assert left <= right * (1 + ROUNDING), f"inequality ({number})"
            nearest[number] = max(nearest[number], float(left / right))
    for number, ratio in nearest.items():
        target(ratio, label=f"inequality ({number})")


# What the paper promises at exponent 1/2


def least_squares(entries, lam, q, parameters):
    """A run on least squares with A = [I; row], its minimiser x*, and L = 1 + ‖row‖².

    Each of the `entries` holds one of x*, of x⁰ − x* and of the row. With λ ≤ 1 and every
    |x_i| ≥ 1, the Hessian's eigenvalues lie between 3/4 and L, and its Lipschitz constant is under
    1/2. So θ = 1/2, with ‖r‖² ≥ 3Δ/2, and the error bound holds. From within 0.1 of x*, every
    step is a whole Newton step.
    """
    x_star, offset, row = map(precise, zip(*entries, strict=True))
    A = np.vstack([np.eye(len(row)), row.astype(float)])
    b = np.append(x_star + abs(x_star) ** q / x_star * lam * q, row @ x_star)
    # LeastSquares would round b to float64, and so move x*.
    f = SmoothLoss(lambda z: (z - b) @ (z - b) / 2, lambda z: z - b, np.ones_like)
    run = FiniteRun(Problem(A, f, lam, q), x_star + offset, parameters, mu=200, max_steps=4)
    return run, x_star, 1 + row @ row


ENTRY = st.tuples(
    st.sampled_from([2, -2, 4]), st.sampled_from([0.05, -0.05, 0.001]), st.integers(-3, 3)
)
near_a_minimiser = given(
    entries=st.lists(ENTRY, min_size=1, max_size=4),
    lam=st.sampled_from([1, 0.1, 0.01]),
    q=hundredths(0.05, 0.95),
    parameters=strategies.parameters(),
)


@counted(share=0.25)
@near_a_minimiser
@example([(2, 0.05, 3), (-2, 0.05, 3)], 1, 0.5, Parameters(sigma=0.05, b2=90))
def test_theorem_4_7_finite_length_and_a_geometric_rate(entries, lam, q, parameters):
    rho = 0.49  # The steps are the same for every ϱ, and the bounds are tightest for the largest.
    run, x_star, L = least_squares(entries, lam, q, replace(parameters, rho=rho))
    steps = run.steps()
    assume(steps)

    gap = run.F(run.x0) - run.F(x_star)
    cosine = mp.sqrt((3 / 4) / L)  # The least that the angle between d and −r can have.
    lambda_max = L + parameters.b2 * mp.sqrt(2 * L * gap) ** parameters.sigma
    factor = 1 - rho * (3 / 2) / lambda_max  # Each step multiplies Δ by this at most.

    path = sum(distance(step.x_next, step.x) for step in steps)
    longest = mp.sqrt(8 / 3 * gap) / (rho * cosine)
    target(float(path / longest))
    assert path <= longest
    for k, step in enumerate(steps, start=1):
        assert run.F(step.x_next) - run.F(x_star) <= gap * factor**k
        assert distance(step.x_next, x_star) <= mp.sqrt(8 / 3 * gap * factor**k)


@counted(share=0.25)
@near_a_minimiser
@example([(2, 0.05, 0), (-2, 0.05, 0), (2, -0.05, 0)], 1, 0.5, Parameters())
def test_theorem_4_9_order_one_plus_sigma(entries, lam, q, parameters):
    run, x_star, L = least_squares(entries, lam, q, parameters)
    steps = run.steps()
    assume(steps)

    ratios = []
    for step in steps:
        e, e_next = distance(step.x, x_star), distance(step.x_next, x_star)
        # The shift b₂‖r‖^σ costs the first term, and the change in the Hessian the second.
        bound = (parameters.b2 * (L * e) ** parameters.sigma * e + e**2 / 4) / (3 / 4)

        assert e_next <= bound
        ratios.append(e_next / bound)
    target(float(max(ratios)))
