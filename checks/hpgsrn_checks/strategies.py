"""Hypothesis strategies that draw small problems, and parameters for Algorithm 3.2.

Every number is a short decimal, and a failing case is printed as the call that builds it.
"""

from hypothesis import strategies as st

from hpgsrn import InputError, LeastSquares, Logistic, Parameters, Problem
from hpgsrn.porting import require_between

__all__ = ["parameters", "problems"]

_MAX_SIZE = 6


def problems(loss: str | None = None, q: float | None = None) -> st.SearchStrategy[Problem]:
    """Draw problems of minimising f(Ax) + λ Σ|x_i|^q.

    A is dense, with 1 to 6 rows and 1 to 6 columns. Each column has entries between −4 and 4 in
    a unit of its own, from 0.001 to 1000, and may repeat an earlier column. λ lies between 0.0001
    and 9. A failing case shrinks towards A = [[1]], λ = 0.1 and q = 1/2.

    Parameters
    ----------
    loss : {"least-squares", "logistic"}, optional
        The loss f. By default both are drawn.
    q : float or Fraction, optional
        The exponent, strictly between 0 and 1. By default it is drawn from 0.05 to 0.95, and is
        often 1/2 or 2/3, for which the prox has a closed form.

    Returns
    -------
    hypothesis.strategies.SearchStrategy
        Draws an `hpgsrn.Problem` in float64. `dataclasses.replace(problem, digits=50)` is the
        same problem in mpmath.

    Raises
    ------
    hpgsrn.InputError
        If `loss` is neither name, or `q` is out of range.

    Examples
    --------
    >>> from itertools import islice
    >>> from hypothesis import given, settings
    >>> import hpgsrn
    >>> from hpgsrn_checks import strategies
    >>> @settings(max_examples=20, deadline=None)
    ... @given(strategies.problems("least-squares"))
    ... def test_newton_steps_keep_zeros(problem):
    ...     for step in islice(hpgsrn.iterate(problem), 10):
    ...         if step.kind == "newton":
    ...             assert not step.x_next[step.x == 0].any()
    >>> test_newton_steps_keep_zeros()
    """
    names = list(_LOSSES)
    if loss is not None:
        if not (isinstance(loss, str) and loss in names):
            raise InputError(f'loss must be "least-squares" or "logistic", not {loss!r}')
        names = [loss]
    if q is None:
        return _problems(names, st.sampled_from([1 / 2, 2 / 3]) | _hundredths(0.05, 0.95, 0.5))
    require_between("q", q, 0, 1)
    return _problems(names, st.just(q))


def parameters() -> st.SearchStrategy[Parameters]:
    """Draw parameters that Algorithm 3.2 admits.

    They range over 2 ≤ τ̃ ≤ 10, 1e-8 ≤ α̃ ≤ 90, 0.05 ≤ σ ≤ 1/2, 1e-4 ≤ ϱ ≤ 0.49, 0.1 ≤ β ≤ 0.8,
    1 + 1e-8 ≤ b₁ ≤ 10 and 1e-4 ≤ b₂ ≤ 90. The range of μ always includes 1 to 1e10, so a constant
    `mu` between those suits every draw. A failing case shrinks towards `hpgsrn.Parameters()`.

    Returns
    -------
    hypothesis.strategies.SearchStrategy
        Draws an `hpgsrn.Parameters`.

    Examples
    --------
    >>> from hypothesis import given, settings
    >>> import hpgsrn
    >>> from hpgsrn_checks import strategies
    >>> problem = hpgsrn.Problem([[1]], hpgsrn.LeastSquares([1.5]), lam=1)
    >>> @settings(max_examples=20, deadline=None)
    ... @given(strategies.parameters())
    ... def test_the_first_step_goes_towards_the_minimiser_at_1(parameters):
    ...     step = next(hpgsrn.iterate(problem, [1.1], parameters, mu=2))
    ...     assert step.x_next[0] < 1.1
    >>> test_the_first_step_goes_towards_the_minimiser_at_1()
    """
    return st.builds(
        Parameters,
        tau=_hundredths(2, 10, simplest=10),
        alpha=_magnitudes(-8, 1, simplest=-8),
        sigma=_hundredths(0.05, 0.5, simplest=0.5),
        rho=_magnitudes(-4, -1, simplest=-4).map(lambda rho: min(rho, 0.49)),
        beta=_hundredths(0.1, 0.8, simplest=0.5),
        b1=_magnitudes(-8, 0, simplest=-8).map(lambda excess: 1 + excess),
        b2=_magnitudes(-4, 1, simplest=-3),
        mu_min=st.sampled_from([1e-20, 1e-3, 1.0]),
        mu_max=st.sampled_from([1e20, 1e10]),
    )


def _integers(low: int, high: int, simplest: int) -> st.SearchStrategy[int]:
    return st.integers(low - simplest, high - simplest).map(lambda offset: simplest + offset)


def _hundredths(low: float, high: float, simplest: float) -> st.SearchStrategy[float]:
    counts = _integers(round(100 * low), round(100 * high), round(100 * simplest))
    return counts.map(lambda count: count / 100)


def _magnitudes(low: int, high: int, simplest: int) -> st.SearchStrategy[float]:
    """One digit times a power of ten. The arguments are exponents."""
    parts = st.tuples(st.integers(1, 9), _integers(low, high, simplest))
    return parts.map(lambda part: float("{}e{}".format(*part)))


_ENTRIES = _hundredths(-4, 4, simplest=1)
_UNITS = st.just(0) | st.integers(-3, 3)
_LAMBDAS = _magnitudes(-4, 0, simplest=-1)
_LOSSES = {
    "least-squares": (LeastSquares, _hundredths(-10, 10, simplest=1)),
    "logistic": (Logistic, st.sampled_from([1, -1])),
}


@st.composite
def _problems(draw: st.DrawFn, names: list[str], q: st.SearchStrategy[float]) -> Problem:
    loss, responses = _LOSSES[draw(st.sampled_from(names))]
    columns = draw(st.integers(1, _MAX_SIZE))
    units = [draw(_UNITS) for _ in range(columns)]
    # An observation is a row of A with its entry of b, so that shrinking can delete it whole.
    observation = st.tuples(st.tuples(*[_ENTRIES] * columns), responses)
    observations = draw(st.lists(observation, min_size=1, max_size=_MAX_SIZE))
    A = [
        [float(f"{entry}e{unit}") for entry, unit in zip(row, units, strict=True)]
        for row, _ in observations
    ]
    b = [response for _, response in observations]
    if columns > 1 and draw(st.sampled_from([False, False, True])):
        for row in A:
            row[-1] = row[0]
    # Hypothesis prints what `builds` made as a call, and a Problem's own repr leaves A and b out.
    f = st.builds(loss, st.just(b))
    return draw(st.builds(Problem, st.just(A), f, lam=_LAMBDAS, q=q))
