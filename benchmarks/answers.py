"""The table of whole solves: each solver's time beside the quality of its answer."""

import math
import textwrap
from collections import defaultdict

from .reporting import WIDTH, plain_table

TITLE = "Whole solves"
REFERENCE = "hpgsrn"
_KEY = (
    f"ms is the median time. time is that divided by the time of the reference, {REFERENCE}, "
    "if it ran. objective is divided by the lowest that any solver here found. certified means "
    "that a strict local minimiser is proved to lie near the answer."
)


def text(rows: list[dict]) -> str:
    """`rows` are the cells that test_solves.py reports."""
    by_problem, notes = defaultdict(list), []
    for row in rows:
        if "skipped" in row:
            notes.append(f"Skipped {row['solver']} on {row['problem']}: {row['skipped']}")
        else:
            by_problem[row["problem"]].append(row)
    lines = [line for runs in by_problem.values() for line in _lines(runs)]
    parts = [plain_table(lines), textwrap.fill(_KEY, WIDTH)] if lines else []
    return "\n".join(parts + [textwrap.fill(note, WIDTH) for note in notes])


def _lines(runs: list[dict]) -> list[dict]:
    """Those of one problem, the quickest first."""
    runs = sorted(runs, key=lambda run: run["seconds"] or 0)
    reference = next((run["seconds"] for run in runs if run["solver"] == REFERENCE), None)
    objectives = [run["objective"] for run in runs if math.isfinite(run["objective"])]
    lowest = min(objectives, default=math.nan)
    return [
        {
            "problem": run["problem"] if run is runs[0] else "",
            "solver": run["solver"],
            "ms": f"{1e3 * run['seconds']:.1f}" if run["seconds"] else "-",
            "time": f"{run['seconds'] / reference:.3f}" if reference else "-",
            "objective": f"{run['objective'] / lowest:.4f}",
            "nonzeros": run["nonzeros"],
            "certified": _verdict(run),
        }
        for run in runs
    ]


def _verdict(run: dict) -> str:
    verdict = "yes" if run["certified"] else "no"
    return verdict if run["status"] == "converged" else f"{verdict}; {run['status']}"
