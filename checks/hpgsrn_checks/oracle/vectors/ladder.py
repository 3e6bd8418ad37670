"""Drawn problems on a ladder of support sizes, for the mistakes that nobody foresaw.

Every choice is made at every size, independently of the others. A seed gives the same bytes on
every computer: the data are whole numbers over powers of ten, and sums come from `portable`.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.random import RandomState

from hpgsrn.numerics.arithmetic import Array

from ...cases import recipes
from ...cases.search import Case, Draw, short, spread_draws
from ..portable import dot, tanh, times
from ..terms import EPSILON
from .aiming import Family
from .matrices import digits_of_A, shifted, with_a_symmetry, with_faint_entries
from .sets import Scope, designed_problems


@dataclass(frozen=True)
class Rung:
    least: int
    most: int
    """Its problems are drawn for supports between these two sizes."""
    steps: int
    """Of its longest runs."""
    problems: int
    """For each loss, in the stored vectors. Otherwise there are twice as many."""
    room: int
    """The most entries of a stored A, where a nonzero counts as five for its digits."""
    brief: int = 0
    """Further problems with short runs, where supports change most; as many again are restless."""
    swept: int = 0
    """Further least-squares problems, in which columns come back after a long time."""


RUNGS = (
    Rung(1, 1, 60, 4, 1_000),
    Rung(2, 3, 130, 6, 2_000, brief=6),
    Rung(4, 7, 1100, 3, 4_000, brief=12),
    Rung(8, 15, 270, 8, 12_000, brief=10, swept=2),
    Rung(16, 31, 140, 9, 24_000, brief=6, swept=5),
    Rung(32, 63, 140, 9, 36_000, brief=4, swept=5),
    Rung(64, 127, 110, 10, 55_000),
    Rung(128, 255, 70, 8, 90_000),
    Rung(256, 511, 40, 5, 170_000),
    Rung(512, 1023, 14, 3, 440_000),
    Rung(1024, 1100, 6, 2, 540_000),
)
_ROUND_SIZES = (32, 40, 48, 50, 64, 80, 96, 100, 128, 150, 200, 250, 256, 300, 400, 500, 512, 1000)
"""A port changes its method at such a size, where < for ≤ can send a support the wrong way."""
_LONGEST_SIDE = 4200
_MOST_COLUMN_STEPS = 200_000
"""Columns times steps. Any column may enter, and a long run on a large support is slow."""
_LARGE_SUPPORT = 512
_BRIEF_STEPS, _SWEEP_STEPS = 40, 80
_WIDEST_FROM_AFAR = 200
"""From a far start every column enters, so A has no more columns than this."""
_SECTION_5: Case = {"parameters": {}, "mu": None, "epsilon": EPSILON}


def stored_problems(scope: Scope) -> dict[str, Case]:
    """What `hpgsrn vectors` writes: the designed problems, and a draw that fits in 40 MB."""
    cases = dict(designed_problems(scope))
    for rung in RUNGS:
        cases |= problems_on(rung, scope, seed=None)
    return cases


def batches(scope: Scope, seed: int) -> Iterator[dict[str, Case]]:
    """The problems by the size of their supports, so that a fault tends to show on a small one."""
    designed = designed_problems(scope)
    sizes = {name: np.count_nonzero(case["x0"]) for name, case in designed.items()}
    large = {name: designed[name] for name in designed if sizes[name] >= _LARGE_SUPPORT}
    yield {name: designed[name] for name in designed if name not in large}
    for rung in RUNGS:
        yield problems_on(rung, scope, seed) | (large if rung.least == _LARGE_SUPPORT else {})


def count_in_batches(scope: Scope) -> int:
    drawn = sum(2 * (rung.problems + 2 * rung.brief) + 1 for rung in RUNGS) * len(scope.losses)
    swept = sum(2 * rung.swept for rung in RUNGS) * ("least-squares" in scope.losses)
    return len(designed_problems(scope)) + drawn + swept


def problems_on(rung: Rung, scope: Scope, seed: int | None) -> dict[str, Case]:
    """Without a seed, the stored ones, which are fewer and smaller."""
    cases = {}
    for loss in scope.losses:
        name = f"{loss}-rung-{rung.least}"
        (alone,) = spread_draws(1, f"{seed} {name} alone")
        cases[f"{name}-0"] = _sure_of_a_newton_step(alone, rung, Family(loss, _q(alone, scope)))
        brief = replace(rung, steps=_BRIEF_STEPS, problems=rung.brief, room=rung.room // 8)
        kinds = [("", _planted, rung), ("-brief", _planted, brief), ("-restless", _restless, brief)]
        if loss == "least-squares":
            kinds.append(("-swept", _swept, replace(rung, steps=_SWEEP_STEPS, problems=rung.swept)))
        for suffix, recipe, kind in kinds:
            count = kind.problems if seed is None else 2 * kind.problems
            for number, draw in enumerate(spread_draws(count, f"{seed} {name}{suffix}"), 1):
                room = int(kind.room * (1 if seed is None else draw.power_of_ten("room", 0, 1)))
                case = recipe(draw, replace(kind, room=room), loss, scope)
                cases[f"{name}{suffix}-{number}"] = case
    return cases


def _q(draw: Draw, scope: Scope) -> float:
    """Some lie just beside a q for which the prox has a closed form."""
    offset = draw.one_of("q offset", [-1, 1]) * draw.power_of_ten("q distance", -6, -3)
    q = recipes.exponent(draw)
    is_beside = q in (1 / 2, 2 / 3) and draw.chance("q is beside", 0.2)
    return scope.q or (short(q + offset, 8) if is_beside else q)


def _random(draw: Draw) -> RandomState:
    """NumPy keeps this generator's stream fixed."""
    return RandomState(int(draw.between("entries", 0, 2**31, 0)))


def _sure_of_a_newton_step(draw: Draw, rung: Rung, family: Family) -> Case:
    """A problem whose first step is a Newton step under any seed, and a long one.

    Every term of every margin b_i·(Ax⁰)_i is positive, and the margins are about half of what the
    loss asks. So the gradient pushes each entry away from 0, and the faint penalty turns none back.
    """
    random, m = _random(draw), draw.one_of("m", range(3, 20))
    n = draw.one_of("n", range(rung.least, rung.most + 1))
    b, signs = random.choice([-1, 1], m), random.choice([-1, 1], n)
    A = np.outer(b, signs) * random.randint(50, 100, (m, n)) / 100
    x0 = signs * _rounded(random.randint(50, 100, n) / (110 * n))
    return replace(family, threshold=1e-3 / n).case(A, b, x0, steps=2) | {"epsilon": EPSILON}


def _restless(draw: Draw, rung: Rung, loss: str, scope: Scope) -> Case:
    """A wide A and a b of pure noise. No support stands out, so columns come and go."""
    random = _random(draw)
    m = draw.one_of("m", range(rung.least + 2, rung.most + 8))
    n = round(m * draw.between("columns", 2, 5))
    digits = digits_of_A(draw, random, m, n, density=1)
    A, b = digits / 100, _signed_units(random, m)
    if loss == "logistic":
        b = np.where(b > 0, 1, -1)
    curvature = int((digits**2).sum()) / (10**4 * n) / (4 if loss == "logistic" else 1)
    entry = (float(abs(times(A.T, b)).max()) or 1) / curvature
    is_nonzero = random.random_sample(n) < draw.one_of("start", [0, 0.1, 0.3])
    x0 = _rounded(_signed_units(random, n) * is_nonzero * entry)
    q, threshold = _q(draw, scope), entry * draw.power_of_ten("threshold", -1.3, -0.4)
    lam = short(Family(loss, q, threshold).lam * curvature)
    data = {"A": A, "b": b.tolist(), "x0": x0.tolist()}
    settings = _SECTION_5 if scope.section5 else _settings(draw, curvature, entry)
    return {"loss": loss, "lam": lam, "q": q, "steps": rung.steps} | data | settings


def _swept(draw: Draw, rung: Rung, loss: str, scope: Scope) -> Case:
    """Columns leave in turn and come back much later, when others have taken their place.

    Chance hardly ever does that. So the last row pulls the last coefficient along at a steady pace,
    and its column sweeps the best value of each other coefficient through 0.
    """
    random, steps = _random(draw), rung.steps
    n = draw.one_of("n", range(rung.least + 4, rung.most + 5))
    A = random.randint(-9, 10, (3 * n, n)) / 10
    curvature, pace = n, 3  # About a column's squared length; the move in one step.
    speeds = random.choice([-1, 1], n) * random.randint(40, 70, n) / (10 * steps)
    crossings = random.randint(-3, 16, n) * steps / 12  # In groups, with Newton steps between.
    best_at_first = -speeds * crossings
    sweeper = _rounded(-times(A, speeds) / pace)
    start, mu = pace * steps, 1.5 * curvature
    pull, faint = pace * mu, short(math.sqrt(curvature / (10 * steps)))
    b = np.append(times(A, best_at_first) + start * sweeper, faint * start + pull / faint)
    A = np.block([[A, sweeper[:, None]], [np.zeros(n), faint]])
    x0 = np.append(best_at_first * (abs(best_at_first) > 1), start)
    q = _q(draw, scope)
    lam = short(Family(loss, q, threshold=0.8).lam * mu)
    data = {"A": A, "b": _rounded(b).tolist(), "x0": _rounded(x0).tolist()}
    # The damping is μ too, so that both kinds of step keep the pace.
    paced = {"parameters": {"b2": short(mu / math.sqrt(pull))}, "mu": mu, "epsilon": EPSILON}
    settings = _SECTION_5 if scope.section5 else paced
    return {"loss": loss, "lam": lam, "q": q, "steps": steps} | data | settings


def _planted(draw: Draw, rung: Rung, loss: str, scope: Scope) -> Case:
    """b comes from a sparse model, so that runs tend to a support of the rung's size."""
    random = _random(draw)
    nonzeros = _support_size(draw, rung)
    start = draw.one_of("start", ["near", "near", "other support", "zero"])
    # In small units the default damping outweighs H, so that a run lasts; but it never leaves 0.
    is_slow = start != "zero" and draw.chance("slow", 0.3)
    units = (-4, -3) if is_slow else (0, 2) if start == "zero" else (-2, 2)
    # Left to chance, H would hardly ever be definite on a large support, as it is when runs end.
    most_definite = math.isqrt(rung.room * 2 // 3)
    is_definite = draw.chance("definite") and most_definite >= rung.least
    if is_definite:
        nonzeros = min(nonzeros, most_definite)
    digits = digits_of_A(draw, random, *_shape(draw, nonzeros, rung, is_definite))
    decades = random.randint(0, draw.one_of("column scales", [1, 1, 2, 3]), digits.shape[1])
    longest = math.isqrt(int((digits**2).sum(axis=0).max()))
    unit = int(draw.between("A unit", *units, 0)) - len(str(longest)) + 1
    places = np.asarray(unit - decades)
    A = shifted(digits, places)
    model, b = _model_and_b(draw, random, A, nonzeros, loss, is_slow)
    x0 = _start(draw, random, model, start)

    # All else is drawn in the units of a typical column and a typical entry.
    S = np.flatnonzero(model)
    squares = shifted((digits[:, S] ** 2).sum(axis=0), 2 * places[S])
    curvature = (math.fsum(squares) / len(S) or 1) / (4 if loss == "logistic" else 1)
    entry = float(np.sort(abs(model[S]))[len(S) // 2])
    threshold = entry * draw.power_of_ten("threshold", *(-5, -2) if is_definite else (-2.5, -0.3))
    if to_keep_out := _slope_of_late_columns(draw, A, b, x0, loss, nonzeros) / curvature:
        while x0.any() and to_keep_out > 2 * threshold:  # So high a threshold would empty x⁰.
            places[x0 == 0] -= 1
            to_keep_out /= 10
        threshold = to_keep_out
    q = _q(draw, scope)
    lam = short(Family(loss, q, threshold).lam * curvature)
    is_far = draw.chance("far", 0.25) and x0.any() and len(x0) <= _WIDEST_FROM_AFAR and not is_slow
    distance = draw.power_of_ten("distance", 2, 9) if is_far else 1
    x0 = _rounded(x0 * distance)
    A = shifted(digits, places)
    if draw.chance("faint entries", 0.3):
        A = with_faint_entries(random, A, places)
    if draw.chance("symmetric", 0.2) and np.count_nonzero(x0) > 1:
        A, x0 = with_a_symmetry(A, x0)
    data = {"A": A, "b": b.tolist(), "x0": x0.tolist()}
    steps = round(rung.steps * (1 if is_slow else draw.between("steps", 0.5, 1)))
    settings = (
        _SECTION_5 if scope.section5 else _settings(draw, curvature, entry, distance, is_slow)
    )
    return {"loss": loss, "lam": lam, "q": q, "steps": steps} | data | settings


def _support_size(draw: Draw, rung: Rung) -> int:
    round_sizes = [size for size in _ROUND_SIZES if rung.least <= size <= rung.most]
    if round_sizes and draw.chance("round size"):
        return draw.one_of("nonzeros", round_sizes)
    with_room_to_shrink = min(rung.least * 5 // 4, rung.most)
    return draw.one_of("nonzeros", range(with_room_to_shrink, rung.most + 1))


def _shape(draw: Draw, nonzeros: int, rung: Rung, is_definite: bool) -> tuple[int, int, float]:
    """m, n, and the share of entries that are not 0."""
    density = draw.power_of_ten("density", -2, -0.3) if draw.chance("sparse") else 1
    m = nonzeros * draw.power_of_ten("rows", -0.7, 0.5)
    n = nonzeros * draw.power_of_ten("columns", 0, 0.5)
    shape = draw.one_of("shape", ["plain", "tall", "wide"])
    stretch = draw.power_of_ten("stretch", 0.7, 2.7)
    if shape == "tall":
        m, n = m * stretch, min(n, 1.1 * nonzeros)
    elif shape == "wide":
        n *= stretch
    fewest_rows = min(m, nonzeros / 3) if shape == "wide" else m
    if is_definite:
        fewest_rows = 1.3 * nonzeros
        m = max(m, fewest_rows)
        density = min(density, (rung.room / (1.05 * nonzeros * fewest_rows) - 1) / 4)
    entries = rung.room / (1 + 4 * density)
    widest = min(_LONGEST_SIDE, _MOST_COLUMN_STEPS // rung.steps)
    n = math.ceil(min(n, widest, max(entries / fewest_rows, 1.05 * nonzeros)))
    m = math.ceil(min(m, _LONGEST_SIDE, entries / n))
    return m, n, max(density, 3 / m)


def _model_and_b(
    draw: Draw, random: RandomState, A: Array, nonzeros: int, loss: str, is_slow: bool
) -> tuple[Array, Array]:
    """Sparse coefficients of many sizes, and what they predict, with noise."""
    S, model = random.permutation(A.shape[1])[:nonzeros], np.zeros(A.shape[1])
    smallest = draw.one_of("smallest", [700, 300, 30])
    model[S] = random.choice([-1, 1], nonzeros) * random.randint(smallest, 1000, nonzeros)
    if draw.chance("short columns have large coefficients"):
        tops = abs(A).max(axis=0)
        model /= np.where(tops > 0, tops, tops.max() or 1)
    z = times(A, model)
    if loss == "logistic":
        z_size = draw.power_of_ten("margins", 0, 1)
    else:
        z_size = 1 if is_slow else draw.power_of_ten("b unit", -3, 2)
    factor = z_size / (math.sqrt(dot(z, z) / len(z)) or 1)
    noise = _signed_units(random, len(z)) * draw.power_of_ten("noise", -3, 0)
    b = _rounded(z * factor + noise * z_size)
    return model * factor, np.where(b > 0, 1, -1) if loss == "logistic" else b


def _start(draw: Draw, random: RandomState, model: Array, kind: str) -> Array:
    """0; or the model, blurred, and perhaps with some entries in the wrong place."""
    if kind == "zero":
        return np.zeros(len(model))
    x0 = model * (1 + _signed_units(random, len(model)) * draw.power_of_ten("blur", -2, -0.2))
    if kind == "other support":
        is_moved = random.random_sample(len(model)) < draw.power_of_ten("moved", -2, -0.5)
        x0[is_moved] = random.permutation(x0[is_moved])
    return _rounded(x0)


def _slope_of_late_columns(
    draw: Draw, A: Array, b: Array, x0: Array, loss: str, nonzeros: int
) -> float:
    """A slope that few columns outside the support exceed at x⁰, while others come near it."""
    z = times(A, x0)
    slopes = (tanh(z / 2) - b) / 2 if loss == "logistic" else z - b
    outside = np.sort(abs(times(A.T[x0 == 0], slopes)))[::-1]
    if not len(outside):
        return 0
    if not x0.any():
        share = draw.between("enter at once", 0.5, 1.5)
    else:
        share = draw.power_of_ten("enter", -2.5, -1) if draw.chance("some enter") else 0
    entering = min(math.ceil(share * nonzeros), len(outside) - 1)
    return float(outside[entering]) * (1.01 if entering else draw.between("leeway", 1.1, 3))


def _settings(
    draw: Draw, curvature: float, entry: float, distance: float = 1, is_slow: bool = False
) -> Case:
    """The parameters, the rule for μ, and ε."""
    slope = curvature * entry
    is_far = distance > 1  # Then only light damping lets a run come back.
    parameters = recipes.parameters(draw, curvature, slope * distance, brisk=is_far)
    if draw.chance("defaults", 0.3) and not is_far:
        parameters = {}
    if is_slow:
        parameters = {name: parameters[name] for name in parameters if name not in ("b2", "sigma")}
    mu = short(curvature * draw.power_of_ten("mu", -0.5, 1.5))
    epsilon = short(slope * draw.power_of_ten("epsilon", -7, -3))
    return {
        "parameters": parameters,
        "mu": mu if draw.chance("constant mu", 0.3) else None,
        "epsilon": 0 if draw.chance("no epsilon", 0.08) else epsilon,
    }


def _signed_units(random: RandomState, count: int) -> Array:
    return np.asarray(random.randint(-999, 1000, count) / 1000)


def _rounded(values: Array) -> Array:
    return np.array([short(value) + 0 for value in values.tolist()])
