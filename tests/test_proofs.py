"""The Coq proofs check, and the command that checks them can fail."""

import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

PROOFS = Path(__file__).parents[1] / "checks/proofs"
HAS_COQ = shutil.which("coqc") and shutil.which("make")

needs_coq = pytest.mark.skipif(
    not (HAS_COQ or os.environ.get("CI")), reason="needs Coq and make: apt-get install coq make"
)
pytestmark = pytest.mark.xdist_group("proofs")


def make(folder):
    return subprocess.run(
        ["make", "-C", folder], stdout=subprocess.PIPE, stderr=subprocess.STDOUT, encoding="utf-8"
    )


@pytest.fixture(scope="module")
def build(tmp_path_factory):
    """A folder with the sources alone, and what `make` did there."""
    folder = tmp_path_factory.mktemp("proofs")
    for source in [PROOFS / "Makefile", *PROOFS.glob("*.v")]:
        shutil.copy(source, folder)
    return folder, make(folder)


@pytest.fixture
def make_after_edit(build, tmp_path):
    """Edit a copy of the finished build, so that only what follows the edit is checked again."""

    def run(name, old, new):
        shutil.copytree(build[0], tmp_path, dirs_exist_ok=True)
        text = (tmp_path / name).read_text(encoding="utf-8")
        assert text.count(old) == 1
        (tmp_path / name).write_text(text.replace(old, new), encoding="utf-8")
        return make(tmp_path)

    return run


@needs_coq
def test_every_proof_checks(build):
    _, made = build
    assert made.returncode == 0, made.stdout
    assert "Every statement is proved" in made.stdout


def test_every_statement_has_a_theorem_whose_axioms_are_listed():
    statements = (PROOFS / "Statements.v").read_text(encoding="utf-8")
    theorems, listed = (PROOFS / "Theorems.v").read_text(encoding="utf-8").split("Definition")
    kinds = "Lemma|Proposition|Theorem|Example|A"
    stated = re.findall(rf"^Definition ((?:{kinds})_\w+) ", statements, re.M)
    proved = re.findall(r"^Theorem (\w+) (?:`\{(?:Penalty|Run)\} )?: (\w+)\.", theorems, re.M)
    assert {"Lemma_4_5", "Theorem_4_7_i", "Example_1", "A_run_exists"} <= set(stated)
    assert proved == [(statement.lower(), statement) for statement in stated]
    assert {name for name, _ in proved} <= set(re.findall(r"\w+", listed))


@needs_coq
def test_a_bound_tightened_by_two_percent_fails(make_after_edit):
    made = make_after_edit("Statements.v", "∣y_bar∣min ≥ (", "∣y_bar∣min ≥ 1.02 * (")
    assert made.returncode != 0
    assert 'File "./Prox.v"' in made.stdout


@needs_coq
def test_an_admitted_proof_fails(make_after_edit):
    made = make_after_edit("Theorems.v", "exact Prox.prox_floor. Qed.", "Admitted.")
    assert made.returncode != 0
    assert "unfinished" in made.stdout


@needs_coq
def test_an_axiom_of_our_own_fails(make_after_edit):
    made = make_after_edit(
        "Theorems.v",
        "Theorem a_run_exists : A_run_exists.\nProof. exact Witness.assumptions_can_hold. Qed.",
        "Axiom a_run_exists : A_run_exists.",
    )
    assert made.returncode != 0
    assert "a_run_exists\nError: the axioms above" in made.stdout
