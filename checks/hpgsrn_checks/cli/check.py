"""`hpgsrn check`."""

from argparse import Namespace
from contextlib import ExitStack

from rich.table import Table
from rich.text import Text

from hpgsrn import InputError

from ..files.atomic import replacing
from ..harness.outcome import Outcome
from ..harness.runner import check, check_problem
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
    with ExitStack() as stack:
        inputs = [arguments.data, arguments.labels]
        page = arguments.report and stack.enter_context(replacing(arguments.report, inputs))
        outcomes = _on_own_data(arguments) if own_data else _on_random_problems(arguments)
        if page:
            from ..report.page import render

            page.write(render(outcomes, arguments.seed, str(own_data or "")))
    # One run need not meet every hypothesis, so on the user's data only a refutation fails.
    failed = [o for o in outcomes if (o.verdict == "refuted" if own_data else not o.ok)]
    if arguments.json:
        claims = [outcome.as_json() for outcome in outcomes]
        print_json({"ok": not failed, "seed": arguments.seed, "claims": claims})
    else:
        _print(outcomes, failed, detailed=outcomes if arguments.claim else failed)
    return FAILED if failed else OK


def _on_random_problems(arguments: Namespace) -> list[Outcome]:
    with status_line("checking") as show:
        options = {"seed": arguments.seed, "thorough": arguments.thorough}
        return check(arguments.claim, jobs=-1, progress=show, **options)


def _on_own_data(arguments: Namespace) -> list[Outcome]:
    from .problem import read_problem

    problem, _ = read_problem(arguments)
    with status_line("checking each step of the run"):
        return check_problem(
            problem, arguments.tol, claims=arguments.claim, max_iterations=arguments.max_iterations
        )


def _print(outcomes: list[Outcome], failed: list[Outcome], detailed: list[Outcome]) -> None:
    table = Table("claim", "verdict", box=None, pad_edge=False)
    table.add_column("applicable cases", justify="right")
    table.add_column("smallest slack", justify="right")
    for outcome in outcomes:
        verdict = Text(outcome.verdict, "red" if outcome in failed else "green" * outcome.ok)
        cases = "symbolic" if outcome.claim.source.symbolic else f"{outcome.cases:,}"
        slack = "" if outcome.slack is None else f"{outcome.slack:.2g}"
        table.add_row(outcome.id, verdict, cases, slack)
    terminal = console()
    terminal.print(table)
    for outcome in detailed:
        terminal.print(f"\n{outcome.explain()}")
    verdicts = [outcome.verdict for outcome in outcomes]
    counts = ", ".join(f"{verdicts.count(v)} {v}" for v in ("holds", "refuted", "untested"))
    ending = f"{len(failed)} NOT as expected." if failed else "All as expected."
    terminal.print(f"\n{counts.replace('holds', 'hold')}. {ending}")
    terminal.print("Errata are meant to be refuted. Holding on cases is evidence, not proof.")
