"""`hpgsrn check`."""

import pkgutil
import sys
from argparse import Namespace
from contextlib import ExitStack
from typing import Any

from rich.table import Table
from rich.text import Text

from hpgsrn import InputError
from hpgsrn_checks.claims.summary import Group, beside_the_paper, by_statement, the_six
from hpgsrn_checks.harness.outcome import Outcome
from hpgsrn_checks.harness.runs.methods import Method, Variant, method_from
from hpgsrn_checks.harness.runs.run import Run
from hpgsrn_checks.harness.sources import LIMITS
from hpgsrn_checks.questions.own_problem import OwnRun, describe
from hpgsrn_checks.questions.runner import check
from hpgsrn_readers.atomic import replacing

from .output import FAILED, OK, print_json
from .terminal import console, status_line


def run(arguments: Namespace) -> int:
    own_data = arguments.data or arguments.dataset
    if own_data and arguments.thorough:
        raise InputError("--thorough searches random problems, so it does not go with your data")
    if not own_data and (
        arguments.loss or arguments.lam or arguments.lam_ratio or arguments.degree
    ):
        raise InputError("the problem options need --data FILE or --dataset NAME")
    method, method_name = _method(arguments)
    with ExitStack() as stack:
        inputs = [arguments.data, arguments.labels]
        page = arguments.report and stack.enter_context(replacing(arguments.report, inputs))
        own = _own_run(arguments, method) if own_data else None
        with status_line("checking") as show:
            options = {"seed": arguments.seed, "thorough": arguments.thorough, "method": method}
            outcomes = (
                own.outcomes(arguments.claim)
                if own
                else check(arguments.claim, jobs=-1, progress=show, **options)
            )
            measured = own.measured if own and any(map(_is_about_limits, outcomes)) else None
            if page:
                from hpgsrn_checks.report.page import render

                show("drawing")
                about = " on ".join(filter(None, [method_name, own_data and str(own_data)]))
                page.write(render(outcomes, arguments.seed, own, method, about))
    # One run, or another method, need not meet every hypothesis. There only a refutation fails.
    failed = [o for o in outcomes if (o.verdict == "refuted" if own or method else not o.ok)]
    if arguments.json:
        claims = [outcome.as_json() for outcome in outcomes]
        summary = {"ok": not failed, "seed": arguments.seed, "claims": claims}
        print_json(summary | ({"run": measured} if measured else {}))
    else:
        _print(outcomes, failed, measured, arguments)
    return FAILED if failed else OK


def _is_about_limits(outcome: Outcome) -> bool:
    return outcome.claim.source.tags is LIMITS.tags


def _method(arguments: Namespace) -> tuple[Method | None, str]:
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
    from .problem import read_problem

    problem, _ = read_problem(arguments)
    return OwnRun(Run(problem, method=method), arguments.tol, arguments.max_iterations)


def _print(
    outcomes: list[Outcome],
    failed: list[Outcome],
    measured: dict[str, Any] | None,
    arguments: Namespace,
) -> None:
    terminal = console()

    def show(heading: str, groups: list[Group], by_title: bool = False) -> None:
        table = Table(heading, "verdict", box=None, pad_edge=False)
        table.add_column("cases", justify="right")
        table.add_column("ratio", justify="right", no_wrap=True)
        table.add_column("")
        table.columns[0].no_wrap = True
        for group in groups:
            names = ", ".join(group.names)
            has_failed = any(outcome in failed for outcome in group.outcomes)
            verdict = Text(group.verdict, "red" if has_failed else "green" * group.ok)
            is_proved = all(outcome.claim.source.symbolic for outcome in group.outcomes)
            cases = "symbolic" if is_proved else f"{group.cases:,}"
            ratio = "" if group.verdict == "refuted" else group.loosest() or group.loosest(True)
            first, last = (group.title, names) if by_title else (names, group.title)
            table.add_row(first, verdict, cases, ratio, last)
        if groups:
            terminal.print(table)
            terminal.print()

    def singly(chosen: list[Outcome]) -> list[Group]:
        return [Group((outcome.id,), outcome.title, [outcome]) for outcome in chosen]

    if arguments.claim:
        show("claim", singly(outcomes))
    else:
        show("the six checks", the_six(outcomes), by_title=True)
        show("the paper", list(by_statement(outcomes).values()))
        show("errata and remarks", singly(beside_the_paper(outcomes)))
    for outcome in outcomes:
        if arguments.claim or outcome in failed:
            terminal.print(f"{outcome.explain()}\n")
        elif arguments.parts:
            terminal.print("\n  ".join([outcome.headline, *outcome.counts()]) + "\n")
    if measured:
        terminal.print("".join(f"{name:<14}{text}\n" for name, text in describe(measured).items()))
    verdicts = [outcome.verdict for outcome in outcomes]
    counts = ", ".join(f"{verdicts.count(v)} {v}" for v in ("holds", "refuted", "untested"))
    ending = f"{len(failed)} NOT as expected." if failed else "All as expected."
    terminal.print(f"{counts.replace('holds', 'hold')}. {ending}")
    terminal.print("Errata are meant to be refuted. Holding on cases is evidence, not proof.")
    if not (arguments.claim or arguments.parts):
        terminal.print("A ratio is the largest left/right seen in a line's loosest inequality.")
        terminal.print("--parts lists each one, and the cases set aside; --claim ID adds a case.")
