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
    from .oracle.ports import port_checks, verify_port
    from .oracle.prox_check import verify_prox
    from .oracle.traces import verify_trace
    from .oracle.verdict import Verdict, Violation

__all__ = [
    "Outcome",
    "Verdict",
    "Violation",
    "check",
    "check_problem",
    "estimate_rate",
    "port_checks",
    "recheck",
    "verify_port",
    "verify_prox",
    "verify_trace",
]

_HOMES = {
    "Outcome": "harness.outcome",
    "Verdict": "oracle.verdict",
    "Violation": "oracle.verdict",
    "check": "harness.runner",
    "check_problem": "harness.runner",
    "estimate_rate": "harness.rates",
    "port_checks": "oracle.ports",
    "recheck": "harness.runner",
    "verify_port": "oracle.ports",
    "verify_prox": "oracle.prox_check",
    "verify_trace": "oracle.traces",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f".{_HOMES[name]}", __name__), name)
