"""Run the claims on random problems or on the user's, and report what was found."""

import pkgutil
import sys
from argparse import Namespace
from contextlib import ExitStack
from typing import Any

from hpgsrn import InputError
from hpgsrn_checks.harness.outcome import Outcome
from hpgsrn_checks.harness.runs.methods import Method, Variant, method_from
from hpgsrn_checks.harness.runs.run import Run
from hpgsrn_checks.harness.sources import LIMITS
from hpgsrn_checks.questions.own_problem import OwnRun
from hpgsrn_checks.questions.runner import check
from hpgsrn_readers.atomic import replacing

from ..printing.progress import status_line
from ..printing.streams import print_json
from ..problem import read_problem
from ..statuses import FAILED, OK
from .results import print_outcomes


def run(arguments: Namespace) -> int:
    own_data = arguments.data or arguments.dataset
    _require_compatible(arguments, has_own_data=bool(own_data))
    method, method_name = _method(arguments)
    with ExitStack() as stack:
        page = None
        if arguments.report:
            inputs = [arguments.data, arguments.labels]
            page = stack.enter_context(replacing(arguments.report, inputs))
        own = _own_run(arguments, method) if own_data else None
        with status_line("checking") as show:
            if own:
                outcomes = own.outcomes(arguments.claim)
            else:
                outcomes = check(
                    arguments.claim,
                    seed=arguments.seed,
                    thorough=arguments.thorough,
                    method=method,
                    jobs=-1,
                    progress=show,
                )
            measured = None
            if own and any(map(_is_about_limits, outcomes)):
                measured = own.measured
            if page:
                from hpgsrn_checks.report.page import render  # Matplotlib is slow to import.

                show("drawing")
                about = " on ".join(str(name) for name in (method_name, own_data) if name)
                page.write(render(outcomes, arguments.seed, own, method, about))

    if own or method:
        # One run, or another method, need not meet every hypothesis.
        failed = [outcome for outcome in outcomes if outcome.verdict == "refuted"]
    else:
        failed = [outcome for outcome in outcomes if not outcome.ok]
    if arguments.json:
        print_json(_as_json(outcomes, failed, measured, arguments.seed))
    else:
        print_outcomes(
            outcomes, failed, measured, in_detail=bool(arguments.claim), with_parts=arguments.parts
        )
    return FAILED if failed else OK


def _require_compatible(arguments: Namespace, *, has_own_data: bool) -> None:
    if has_own_data and arguments.thorough:
        raise InputError("--thorough searches random problems, so it does not go with your data")
    describes_problem = arguments.loss or arguments.lam or arguments.lam_ratio or arguments.degree
    if describes_problem and not has_own_data:
        raise InputError("the problem options need --data FILE or --dataset NAME")


def _method(arguments: Namespace) -> tuple[Method | None, str]:
    """The method to check, which is None for Algorithm 3.2 itself, and its name."""
    if arguments.theta is not None:
        return Variant(theta=arguments.theta), f"Algorithm 3.2 with {arguments.theta:g} in (S3)"
    name = arguments.method
    if name is None or ":" not in name:
        return method_from(name), name or ""
    sys.path.append("")  # A module in the working directory, as `python -m` would find it.
    try:
        return method_from(pkgutil.resolve_name(name)), name
    except (ImportError, AttributeError, ValueError) as error:
        raise InputError(f"cannot load --method {name}: {error}") from None


def _own_run(arguments: Namespace, method: Method | None) -> OwnRun:
    problem = read_problem(arguments)
    return OwnRun(Run(problem, method=method), arguments.tol, arguments.max_iterations)


def _is_about_limits(outcome: Outcome) -> bool:
    return outcome.claim.source.tags is LIMITS.tags


def _as_json(
    outcomes: list[Outcome], failed: list[Outcome], measured: dict[str, Any] | None, seed: int
) -> dict[str, Any]:
    document = {"ok": not failed, "seed": seed, "claims": [o.as_json() for o in outcomes]}
    if measured:
        document["run"] = measured
    return document
