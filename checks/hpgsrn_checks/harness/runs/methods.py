"""The methods that can stand in for the reference: a variant of it, or a reader's own."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

import hpgsrn
from hpgsrn.method.algorithms import algorithm_3_1
from hpgsrn.method.parameters import converted
from hpgsrn.method.safeguards import guarded
from hpgsrn.method.step_size import within_range
from hpgsrn.model.functions import Functions
from hpgsrn.numerics.arithmetic import Array, arithmetic_for
from hpgsrn.section5.authors_variant import AUTHORS, Departures, variant_steps
from hpgsrn.validation import require_between

from ...iterators import fields_of, takes

Method: TypeAlias = Callable[..., Iterable[Any]]
"""Like `hpgsrn.iterate`: (problem, x0, parameters, mu) -> steps."""


class Declined(hpgsrn.InputError):
    """A narrow method will not take this problem. A search passes over it."""


@dataclass(frozen=True)
class Variant(Departures):
    """Algorithm 3.2 with chosen changes, for the `method` of `check` or `conjecture`.

    Parameters
    ----------
    unsquared : bool, default False
        Algorithm 3.1 asks for a decrease of α̃‖x̄ − x‖, in place of α̃‖x̄ − x‖²/2.
    stable_passes : int, default 0
        A Newton step waits until x and x̄ have had equal signs on this many steps in a row.
    theta : float, default 0.5
        (S3) tests ω ≥ theta·ω̄.
    bare_hessian : bool, default False
        Where the Hessian is positive definite, (S4) adds nothing to it.

    Examples
    --------
    >>> from hpgsrn_checks import Variant, conjecture
    >>> conjecture(
    ...     lambda step: (step.omega_bar / 2, step.omega),
    ...     where=lambda step: step.kind == "newton",
    ...     method=Variant(theta=0.1),
    ... ).verdict
    'refuted'
    """

    def __post_init__(self) -> None:
        require_between("theta", self.theta, -math.inf)

    def __call__(
        self, problem: hpgsrn.Problem, x0: Any, parameters: hpgsrn.Parameters, mu: Any
    ) -> Iterator[hpgsrn.Step]:
        functions, p = Functions(problem), converted(parameters, problem.arithmetic)
        steps = variant_steps(functions, problem.start(x0), p, within_range(mu, p), self)
        return guarded(functions, steps)


def method_from(given: Method | str | None) -> Method | None:
    """None stands for the reference."""
    if given in (None, hpgsrn.iterate, "hpgsrn"):
        return None
    if given == "authors-variant":
        return Variant(**vars(AUTHORS))
    if not callable(given):
        raise hpgsrn.InputError(
            f"a method is 'authors-variant', a Variant or a function like hpgsrn.iterate, "
            f"not {given!r}"
        )
    return given


def steps_by(
    method: Method, problem: hpgsrn.Problem, x0: Any, parameters: hpgsrn.Parameters, mu: Any
) -> Iterator[hpgsrn.Step]:
    """A method's run, as `Step`s. It is given `mu` only if it takes one."""
    start = problem.start(x0).copy()
    options = {"mu": mu} if takes(method, "mu") else {}

    def items() -> Iterator[Any]:
        try:
            yield from method(problem, start, parameters, **options)
        except (NotImplementedError, hpgsrn.InputError) as refusal:
            raise Declined(f"the method declines this problem: {refusal}") from None

    for k, item in enumerate(items()):
        yield item if isinstance(item, hpgsrn.Step) else _completed(item, k, problem, parameters)


def _completed(item: Any, k: int, problem: hpgsrn.Problem, p: hpgsrn.Parameters) -> hpgsrn.Step:
    """What a brief record leaves out is None, but for Step 1: that is taken to be Algorithm 3.1."""
    fields = fields_of(item)
    has_step_one = fields.get("x_bar") is not None and fields.get("mu_bar")
    needed = ["x", "kind", "x_next"]
    needed.append("mu_bar" if has_step_one else "mu")
    if missing := [name for name in needed if fields.get(name) is None]:
        raise hpgsrn.InputError(f"the method's step {k} has no {', '.join(missing)}")
    if (kind := fields["kind"]) not in ("pg", "newton", "stop"):
        raise hpgsrn.InputError(f"a step's kind is 'pg', 'newton' or 'stop', not {kind!r}")

    def vector(name: str) -> Array:
        given = np.asarray(fields[name])
        if given.shape != problem.A.shape[1:]:
            raise hpgsrn.InputError(f"the method's {name} has shape {given.shape} on step {k}")
        return arithmetic_for(given).array(given)

    x, x_next, mu = vector("x"), vector("x_next"), fields.get("mu") or fields["mu_bar"]
    if has_step_one:
        x_bar, mu_bar = vector("x_bar"), fields["mu_bar"]
    else:
        x_bar, mu_bar, _ = algorithm_3_1(Functions(problem), x, mu, p)
    absent: Any = None
    newton = None
    if kind == "newton" and (alpha := fields.get("alpha")):
        S = np.flatnonzero(x != 0)
        d = (x_next - x)[S] / alpha
        newton = hpgsrn.NewtonStep(S, x[S], absent, absent, absent, absent, d, absent, alpha)
    backtracks = round(math.log(mu_bar / mu, p.tau))
    return hpgsrn.Step(
        k, x, absent, absent, mu, x_bar, mu_bar, backtracks, kind, x_next, None, newton
    )
