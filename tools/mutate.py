"""Mutate the prox and Algorithms 3.1 and 3.2 with mutmut, and let `theory_tests` judge.

Run `python tools/mutate.py` with the `mutation` extra installed. It works on a copy. It fails
if a mutant survives that tools/equivalent_mutants.toml does not account for.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import tomllib
from collections import Counter
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
SETTINGS = """
[tool.mutmut]
source_paths = ["hpgsrn"]
only_mutate = ["hpgsrn/method/proximal.py", "hpgsrn/method/algorithms.py"]
also_copy = ["hpgsrn_checks", "theory_tests"]
pytest_add_cli_args_test_selection = ["theory_tests", "-m", "not searches"]
"""


def python(folder: Path, *words: str, **variables: str) -> subprocess.CompletedProcess[str]:
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1", "PYTHONPATH": str(folder)} | variables
    command = [sys.executable, "-m", *words]
    return subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)


def copy_project(folder: Path) -> None:
    """mutmut takes module names from paths, so the packages go side by side."""
    for part in ("reference/hpgsrn", "checks/hpgsrn_checks", "theory_tests"):
        shutil.copytree(ROOT / part, folder / Path(part).name)
    (folder / "pyproject.toml").write_text((ROOT / "pyproject.toml").read_text() + SETTINGS)


def mutated_line(folder: Path, name: str) -> str:
    diff = python(folder, "mutmut", "show", name).stdout.splitlines()
    return " ".join(line[1:].strip() for line in diff if line[:1] == "+" and line[:3] != "+++")


def main() -> int:
    equivalent = tomllib.loads((ROOT / "tools/equivalent_mutants.toml").read_text())
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        copy_project(folder)
        print("Judging every mutant by the quick tests.", flush=True)
        if (run := python(folder, "mutmut", "run")).returncode:
            sys.exit(run.stdout[-3000:] + run.stderr)
        listing = python(folder, "mutmut", "results", "--all", "true").stdout
        fates = dict(line.strip().split(": ") for line in listing.splitlines() if ": " in line)
        for name in [name for name, fate in fates.items() if fate != "killed"]:
            line = mutated_line(folder, name)
            if line in equivalent:
                fates[name] = "equivalent"
            elif fates[name] != "timeout":
                tests = ("pytest", "-x", "-m", "searches", "theory_tests")
                status = python(folder / "mutants", *tests, MUTANT_UNDER_TEST=name).returncode
                fates[name] = "killed by a search" if status == 1 else "SURVIVED"
            print(f"{fates[name]}: {line}", flush=True)
    print(f"{len(fates)} mutants: {dict(Counter(fates.values()))}")
    return int(not fates or "SURVIVED" in fates.values())


if __name__ == "__main__":
    sys.exit(main())
