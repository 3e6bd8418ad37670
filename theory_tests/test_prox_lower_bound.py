"""The prox lower bound (Lemma 2.2): the prox gives exactly 0, or stays well away from 0.

For a weight w > 0 and 0 < q < 1, the prox of y is a t that minimises h(t) = (t − y)²/2 + w|t|^q.
The lemma says that

    t = 0   or   |t| ≥ [wq(1 − q)]^(1/(2−q)).

This is still true with 2 for the factor q. Call that larger bound ν. It is the best one: as |y|
passes the threshold ν(2 − q)/(2 − 2q), the prox jumps from 0 to ν.
"""

from hypothesis import assume, example, given, target
from hypothesis import strategies as st

from hpgsrn import prox
from theory_tests.support import ROUNDING, counted, mp, precise

points = st.floats(-100, 100)
weights = st.floats(1e-6, 10)
exponents = st.sampled_from([1 / 2, 2 / 3]) | st.floats(0.01, 0.99)


def nu(w, q):
    return (2 * w * (1 - q)) ** (1 / (2 - q))


def threshold(w, q):
    return nu(w, q) * (2 - q) / (2 - 2 * q)


@st.composite
def y_w_and_q(draw):
    """Chance would seldom put y near its threshold, so half of the cases are placed there."""
    w, q = draw(weights), draw(exponents)
    if draw(st.booleans()):
        gap = draw(st.sampled_from([1, -1])) * 10.0 ** -draw(st.integers(1, 15))
        return draw(st.sampled_from([1, -1])) * threshold(w, q) * (1 + gap), w, q
    return draw(points), w, q


@counted()
@given(y_w_and_q())
@example((1.5 + 2**-52, 1, 0.5))  # The first float past the threshold.
@example((-1e-60, 1e-100, 0.5))
@example((1e60, 1e50, 0.99))
def test_a_nonzero_prox_is_at_least_nu(case):
    y, w, q = precise(case)
    t = prox(y, w, q)
    assume(t != 0)

    target(float(nu(w, q) / abs(t)))
    assert abs(t) >= (w * q * (1 - q)) ** (1 / (2 - q))
    assert abs(t) >= nu(w, q) * (1 - ROUNDING)


@counted()
@given(w=weights, q=exponents)
@example(w=1, q=0.5)
def test_the_bound_is_attained_at_the_threshold(w, q):
    w, q = precise([w, q])
    gap = threshold(w, q) * 1e-40

    assert prox(threshold(w, q) - gap, w, q) == 0
    # Beyond ν, h″ is over 1/2, so t moves less than twice as fast as y.
    assert nu(w, q) <= prox(threshold(w, q) + gap, w, q) <= nu(w, q) + 2 * gap


@counted()
@given(y_w_and_q())
@example((1.5, 1, 0.5))  # 0 and 1 tie.
@example((1.4, 1, 0.5))  # h has a local minimiser near 0.86, and 0 beats it.
def test_the_prox_minimises_h(case):
    """If any point beats 0, then ±ν does. A critical point that beats both is the minimiser."""
    y, w, q = precise(case)
    t = prox(y, w, q)

    def h(s):
        return (s - y) ** 2 / 2 + w * abs(s) ** q

    assert h(t) <= min(h(0), h(nu(w, q)), h(-nu(w, q))) * (1 + ROUNDING)
    if t != 0:
        slope = t - y + w * q * abs(t) ** q / t
        assert abs(slope) <= abs(y) * ROUNDING


@counted()
@given(y_w_and_q())
@example((1.5 - 2**-52, 1, 0.5))
@example((1.5 + 2**-52, 1, 0.5))
def test_float64_gives_the_same_prox(case):
    y, w, q = case
    # t/y solves an equation whose terms are at most 1 and whose slope is over 1/2. A dozen
    # operations, each good to an ulp or two, therefore move it by less than 64 ulps of 1.
    assert abs(prox(y, w, q) - prox(mp.mpf(y), w, q)) <= 64 * 2**-52 * abs(y)
