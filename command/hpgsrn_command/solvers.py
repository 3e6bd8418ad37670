"""Find solvers through the entry-point group `hpgsrn.solvers`, ours like anyone else's."""

from collections.abc import Callable
from importlib.metadata import entry_points

import hpgsrn

FAST = "fast"
"""The one solver that is known to take `tol=None`, for "to working precision too"."""
Solver = Callable[..., hpgsrn.Result]
"""A function solve(problem, tol, *, max_iterations, callback)."""


def load_solver(name: str) -> Solver:
    installed = entry_points(group="hpgsrn.solvers")
    if name not in installed.names:
        choices = ", ".join(sorted(installed.names))
        raise hpgsrn.InputError(f"there is no solver {name!r}; the installed ones are {choices}")
    solver: Solver = installed[name].load()
    return solver
