"""How often a gate on slowdowns fails by chance: `python -m benchmarks.noise RUN.json RUN.json …`.

The files are runs of one build, from `hpgsrn time --benchmark-json`. Each is held against each.
"""

import argparse
import json
from itertools import permutations
from pathlib import Path

from hpgsrn_timing.plan import PORT

from .reporting import markdown

STATISTICS = ("min", "median", "mean")
MARGINS = (10, 25, 50, 100)


def times_of_the_port(path: Path) -> dict[str, dict[str, float]]:
    rows = json.loads(path.read_text(encoding="utf-8"))["benchmarks"]
    return {row["name"]: row["stats"] for row in rows if row["extra_info"].get("solver") == PORT}


def slowdowns(runs: list[dict[str, dict[str, float]]], statistic: str) -> list[float]:
    """For each ordered pair of runs, the worst growth of a time, in percent."""
    return [
        max(100 * (new[name][statistic] / old[name][statistic] - 1) for name in old)
        for old, new in permutations(runs, 2)
    ]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("runs", nargs="+", type=Path)
    runs = [times_of_the_port(path) for path in parser.parse_args().runs]
    if len(runs) < 2 or not runs[0] or any(run.keys() != runs[0].keys() for run in runs):
        parser.error("give two or more runs that time a program on the same problems")
    lines = []
    for statistic in STATISTICS:
        found = slowdowns(runs, statistic)
        counts = [sum(slowdown > margin for slowdown in found) for margin in MARGINS]
        lines.append([statistic, len(found), *counts, f"{max(found):.0f}%"])
    print(markdown(["statistic", "pairs", *(f"over {m}%" for m in MARGINS), "worst"], lines))
