"""What judges the reference and its ports: the paper's claims, and the step-by-step oracle.

The names exported here are the public surface. They load on first use, which keeps the command
line quick to start.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .harness.outcome import Outcome
    from .harness.rates import estimate_rate
    from .harness.runner import check, check_problem, recheck

__all__ = ["Outcome", "check", "check_problem", "estimate_rate", "recheck"]

_HOMES = {
    "Outcome": "harness.outcome",
    "check": "harness.runner",
    "check_problem": "harness.runner",
    "estimate_rate": "harness.rates",
    "recheck": "harness.runner",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f".{_HOMES[name]}", __name__), name)
