"""The report's tables: each solver's time beside the quality of its answer."""

import math
import os
import platform
import textwrap
from collections import defaultdict
from collections.abc import Iterator, Sequence
from importlib.metadata import version
from io import StringIO
from typing import Any

from rich.console import Console
from rich.table import Column, Table
from threadpoolctl import threadpool_info

from hpgsrn_checks.oracle.verdict import in_words

from .plan import REFERENCES

Cells = dict[str, Any]

WIDTH = 110
_FEW = 10
SOLVES = "Whole solves"
RUNS = "Runs of Algorithm 3.2, up to the first iterate that meets the tolerance"
_KEYS = {
    SOLVES: "ms is the median time. time is that divided by the time of the reference, hpgsrn. "
    "objective is divided by the lowest that any solver here found. certified means that a strict "
    "local minimiser is proved to lie near the answer.",
    RUNS: "ms is the median time by the run's own clock. time is that divided by the time of the "
    "reference, hpgsrn.iterate. wall ms is for a program's whole process. objective is divided by "
    "the lowest here. legal means that the oracle passed every step that was timed.",
}


def text(title: str, rows: Sequence[Cells]) -> str:
    """`rows` are the cells that the benchmarks reported under that title."""
    if title not in _KEYS:
        return plain_table(rows)
    by_problem = defaultdict(list)
    for row in rows:
        if "skipped" not in row:
            by_problem[row["problem"]].append(row)
    lines = [line for same in by_problem.values() for line in _lines(title, same)]
    parts = [plain_table(lines), textwrap.fill(_KEYS[title], WIDTH)] if lines else []
    return "\n".join(parts + [textwrap.fill(note, WIDTH) for note in dict.fromkeys(_notes(rows))])


def _lines(title: str, rows: list[Cells]) -> Iterator[Cells]:
    """Those of one problem: the quickest first, and last those that failed and so have no time."""
    rows = sorted(rows, key=lambda row: (row["status"] != "converged", row["seconds"] or 0))
    base = next((row["seconds"] for row in rows if row["solver"] in REFERENCES.values()), None)
    lowest = min(row.get("objective", math.inf) for row in rows)
    for row in rows:
        failure = "" if row["status"] == "converged" else f"FAILED: {row['status']}"
        line = {
            "problem": row["problem"] if row is rows[0] else "",
            "solver": row["solver"],
            "ms": _ratio(row["seconds"], 1e-3, ".2f"),
            "time": _ratio(row["seconds"], base, ".3f"),
        }
        if title == SOLVES:
            yield line | {
                "objective": _ratio(row.get("objective"), lowest, ".4f"),
                "nonzeros": row.get("nonzeros", "-"),
                "certified": failure or ("yes" if row["certified"] else "no"),
            }
        else:
            yield line | {
                "steps": row.get("iterations", "-"),
                "ms/step": _ratio(row["seconds"], 1e-3 * row.get("iterations", 0), ".3f"),
                "wall ms": _ratio(row.get("wall_seconds"), 1e-3, ".0f"),
                "objective": _ratio(row.get("objective"), lowest, ".4f"),
                "legal": failure or "yes",
            }


def _ratio(value: float | None, unit: float | None, form: str) -> str:
    return format(value / unit, form) if value is not None and unit else "-"


def _notes(rows: Sequence[Cells]) -> Iterator[str]:
    for row in rows:
        if "skipped" in row:
            yield f"Skipped {row['solver']} on {row['problem']}: {row['skipped']}"
        if row["solver"] in REFERENCES.values() and row.get("status") == "unconverged":
            yield f"Even the reference misses the tolerance on {row['problem']}; see --tol."
        if row.get("clock") == "wall":
            yield (
                f'The trace of {row["solver"]} has no "seconds", so its ms is the wall time of its '
                "process, with starting, reading and writing."
            )
        if _is_too_quick(row):
            yield (
                f"Check the clock of {row['solver']} on {row['problem']}: by it, {_FEW} steps take "
                "less time than one product with A takes here."
            )
        if row.get("wall_seconds") and row["declared"]:
            yield f"The trace of {row['solver']} declares {in_words(row['declared'])}."


def _is_too_quick(row: Cells) -> bool:
    """A slow clock cannot be proved false, since the port may have a GPU, but it can be doubted."""
    if not (row.get("wall_seconds") and row["seconds"]):
        return False
    return bool(_FEW * row["seconds"] / row["iterations"] < row["product_seconds"])


def plain_table(rows: Sequence[Cells]) -> str:
    """The keys are the header. Numbers are set to the right, and long cells fold to fit WIDTH."""
    columns = [
        Column(name, justify="right" if _is_number(cell) else "left", overflow="fold")
        for name, cell in rows[0].items()
    ]
    table, page = Table(*columns, box=None, pad_edge=False), StringIO()
    for row in rows:
        table.add_row(*map(str, row.values()))
    Console(file=page, width=WIDTH, color_system=None, markup=False).print(table)
    return "\n".join(line.rstrip() for line in page.getvalue().splitlines())


def _is_number(cell: Any) -> bool:
    return cell == "-" or str(cell)[:1].isdigit()


def machine() -> str:
    pools = [pool for pool in threadpool_info() if pool["user_api"] == "blas"]
    # threadpoolctl can neither see nor limit Apple's Accelerate.
    threads = max((pool["num_threads"] for pool in pools), default="not limited")
    libraries = ", ".join(f"{name} {version(name)}" for name in ("numpy", "scipy"))
    return (
        f"{platform.machine()}, {os.cpu_count()} cores, BLAS threads: {threads}; "
        f"Python {platform.python_version()}, {libraries}"
    )
