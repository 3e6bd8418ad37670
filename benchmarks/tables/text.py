"""The tables, as Markdown."""

from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from statistics import median

from hpgsrn_checks.claims.tables import Cell, Row
from hpgsrn_timing.answers import machine

from ..reporting import markdown
from .runs import TimedRun

Results = dict[Row, dict[str, list[TimedRun]] | str]
"""For each row, each solver's runs with the unperturbed one first, or why there are none."""

PRINTED = {"authors-variant": "hpgsrn", "zerofpr": "zerofpr", "pgls": "pgls"}
"""Which of the paper's columns a solver of ours stands beside."""
_TITLES = ["authors' variant", "ZeroFPR", "PGls", "Algorithm 3.2"]


def tables(results: Results) -> str:
    measured = {row: runs for row, runs in results.items() if not isinstance(runs, str)}
    sections = {
        "Table 1: least squares": _beside_the_paper(results, "least-squares"),
        "Table 2: logistic": _beside_the_paper(results, "logistic"),
        "Certificates": _certificates(measured),
        "Spread under rounding": _spreads(measured),
        "Medians over those runs": _medians(measured),
    }
    key = (
        "A cell is steps(Newton steps), seconds, objective, nonzeros. "
        f"† marks a run that did not converge. Measured on {machine()}.\n"
    )
    return "\n".join([key, *(f"### {title}\n\n{table}\n" for title, table in sections.items())])


def _cell(c: Cell | TimedRun) -> str:
    newton = f"({c.newton_steps})" if c.newton_steps else ""
    mark = " †" if isinstance(c, TimedRun) and c.status != "converged" else ""
    seconds = f"{c.seconds:.0f}" if c.seconds >= 10 else f"{c.seconds:.2g}"
    return f"{c.iterations}{newton}, {seconds} s, {_objective(c.objective)}, {c.nonzeros}{mark}"


def _objective(value: float) -> str:
    return f"{value:.0f}" if value >= 100 else f"{value:.2f}"


def _beside_the_paper(results: Results, loss: str) -> str:
    lines = []
    for row, runs in results.items():
        if row.loss == loss:
            lines.append(
                [row, "paper", *(_cell(getattr(row, name)) for name in PRINTED.values()), ""]
            )
            if isinstance(runs, str):
                lines.append(["", "ours", f"no data: {runs}", "", "", ""])
            else:
                lines.append(["", "ours", *(_cell(runs[s][0]) for s in [*PRINTED, "hpgsrn"])])
    return markdown(["data, λc", "", *_TITLES], lines)


def _certificates(measured: dict[Row, dict[str, list[TimedRun]]]) -> str:
    """Radius and λ_min of each cell, or why it has none; and how many of all its runs have one."""

    def verdict(runs: list[TimedRun]) -> str:
        if (proof := runs[0].certificate) is None:
            return "†"
        proved = [run.certificate["ok"] for run in runs if run.certificate]
        found = proof["reason"].partition(":")[0]
        if proof["ok"]:
            radius = _two_digits(proof["radius"], ROUND_CEILING)
            found = f"{radius}, {_two_digits(proof['lambda_min'] or 0, ROUND_FLOOR)}"
        return f"{found} ({sum(proved)}/{len(proved)})"

    solvers = [*PRINTED, "hpgsrn"]
    lines = [[row, *(verdict(runs[s]) for s in solvers)] for row, runs in measured.items()]
    return markdown(["data, λc", *_TITLES], lines)


def _two_digits(bound: float, rounding: str) -> str:
    """Rounded outward, so that it is still a bound."""
    return f"{float(Context(2, rounding).create_decimal(bound)):g}"


def is_inside(printed: float, values: list[float]) -> bool:
    """Whether a value that rounds to the printed one lies between the least and the greatest."""
    half_unit = 0.005 if printed < 100 else 0.5 * 10 ** (len(f"{printed:.0f}") - 3)
    return min(values) - half_unit <= printed <= max(values) + half_unit


def _spreads(measured: dict[Row, dict[str, list[TimedRun]]]) -> str:
    lines = []
    for row, by_solver in measured.items():
        for solver in [*PRINTED, "hpgsrn"]:
            runs = [run for run in by_solver[solver] if run.status == "converged"]
            values, counts = [r.objective for r in runs], [r.iterations for r in runs]
            if len(set(zip(map(_objective, values), counts, strict=True))) < 2:
                continue
            paper = ""
            if solver in PRINTED:
                printed = getattr(row, PRINTED[solver]).objective
                place = "inside" if is_inside(printed, values) else "outside"
                paper = f"{_objective(printed)}, {place}"
            spread = f"{_objective(min(values))} to {_objective(max(values))}"
            lines.append([row, solver, len(runs), f"{min(counts)} to {max(counts)}", spread, paper])
    return markdown(["data, λc", "solver", "runs", "steps", "objective", "paper's"], lines)


def _medians(measured: dict[Row, dict[str, list[TimedRun]]]) -> str:
    def middle(runs: list[TimedRun]) -> str:
        k, seconds, F = (
            median(getattr(r, n) for r in runs) for n in ("iterations", "seconds", "objective")
        )
        mark = " †" if any(run.status != "converged" for run in runs) else ""
        return f"{k:.0f}, {seconds:.3g} s, {_objective(F)}{mark}"

    solvers = ["hpgsrn", "pgls, τ̃ = 10", "authors-variant"]
    lines = [[row, *(middle(runs[s]) for s in solvers)] for row, runs in measured.items()]
    return markdown(["data, λc", "Algorithm 3.2", "PGls, τ̃ = 10", "authors' variant"], lines)
