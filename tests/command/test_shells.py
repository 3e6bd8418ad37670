"""Shells that are narrow, have no Unicode, expand no patterns, or close the pipe early."""

import ast
import io
import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from hpgsrn_command.check.results import Line, print_table
from hpgsrn_command.main import main
from hpgsrn_command.printing.spelling import spelt

ROOT = Path(__file__).parents[2]
LEGAL_TRACE = ROOT / "tests/samples/faulty/stop-at-start.jsonl"


@pytest.fixture
def printed(monkeypatch):
    """Call a function with both streams in an encoding, and return what it printed."""

    def call(encoding, function, *arguments):
        stream = io.TextIOWrapper(io.BytesIO(), encoding, write_through=True)
        with monkeypatch.context() as patch:
            patch.setattr(sys, "stdout", stream)
            patch.setattr(sys, "stderr", stream)
            function(*arguments)
        return stream.buffer.getvalue().decode(encoding)

    return call


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("ω̄ ≥ (1 − q/2)μ̄", "omega_bar >= (1 - q/2)mu_bar"),
        ("‖x − x̄‖² ≤ λq|ȳ|", "||x - x_bar||^2 <= lambda q|y_bar|"),
        ("∇²f, Aᵀb, ĉ₂, G⁻¹, ℓq", "grad^2 f, A^T b, c_hat_2, G^-1, l q"),
        ("a ⊗ Γ", "a <circled times> Gamma"),
        ("Māori café 价", "Maori cafe <U+4EF7>"),
    ],
)
def test_symbols_are_spelt_in_ascii(text, expected):
    assert spelt(text, "ascii") == expected
    assert spelt(text, "utf-8") == text


def test_a_name_keeps_the_letters_that_the_encoding_has():
    assert spelt("café ± R²", "cp1252") == "café +/- R^2"
    assert spelt("цена ≥ 1", "cp1251") == "цена >= 1"


def test_every_symbol_in_the_source_has_a_spelling():
    symbols = set()
    for folder in ("reference", "checks", "ports", "command"):
        for path in (ROOT / folder).rglob("*.py"):
            if path.name != "spelling.py":
                nodes = ast.walk(ast.parse(path.read_text(encoding="utf-8")))
                symbols.update(*(str(n.value) for n in nodes if isinstance(n, ast.Constant)))
    assert {"‖", "μ", "²"} <= symbols
    assert [symbol for symbol in symbols if not spelt(symbol).isascii()] == []
    assert [symbol for symbol in symbols if "U+" in spelt(symbol)] == []


@pytest.mark.parametrize("encoding", ["ascii", "cp1252", "cp437"])
def test_both_streams_are_spelt_and_json_loses_nothing(cli, printed, encoding):
    Path("data.csv").write_text("a≥b,μ\n1,3\n0,0\n", encoding="utf-8")
    words = ["solve", "data.csv", "--loss", "least-squares", "--lam", "1"]
    text = printed(encoding, main, words)
    assert text.isascii()
    assert all(part in text for part in ("'mu'", "a>=b", "\nR^2         0.9"))
    text = printed(encoding, main, [*words, "--json"])
    assert list(json.loads(text[text.index("{") :])["coefficients"]) == ["a≥b"]


@pytest.mark.parametrize("encoding", ["ascii", "utf-8"])
def test_a_table_stays_aligned_when_its_symbols_grow(printed, encoding):
    rows = [Line("λ", "holds", "1", "1 − 1e-9", "first"), Line("b", "holds", "1,000", "", "second")]
    _, one, two = printed(encoding, print_table, "x", rows).strip().splitlines()
    assert (one.index("holds"), one.index("first")) == (two.index("holds"), two.index("second"))


@pytest.mark.parametrize("columns", [40, 60, 80])
@pytest.mark.parametrize("encoding", ["ascii", "utf-8"])
def test_a_table_loses_no_word_at_any_width(printed, monkeypatch, columns, encoding):
    monkeypatch.setenv("COLUMNS", str(columns))
    comment = "When ‖x − x̄‖ ≤ ε, a step of the method is as long as this line"
    row = Line("proposition-2.9-with-a-long-name", "untested", "1,000,000", "1 − 1e-9", comment)
    text = printed(encoding, print_table, "the paper", [row])
    assert max(map(len, text.splitlines())) <= columns
    assert text.split()[5:] == spelt(" ".join(row), encoding).split()


def test_check_fits_sixty_columns(cli, table, monkeypatch):
    monkeypatch.setenv("COLUMNS", "60")
    out = cli("check --data", table).out
    assert max(map(len, out.splitlines())) <= 60
    assert re.search(r"^lemma-3\.3 +\w+ +\d", out, re.MULTILINE)


@pytest.mark.parametrize(("words", "status"), [("", 0), ("--q 7", 2)])
def test_a_closed_pipe_leaves_the_exit_status_alone(table, words, status):
    reading, writing = os.pipe()
    os.close(reading)
    command = [sys.executable, "-m", "hpgsrn", "solve", *table.split(), *words.split()]
    ran = subprocess.run(command, stdout=writing, stderr=writing)
    os.close(writing)
    assert ran.returncode == status


@pytest.fixture
def traces(cli):
    Path("run[1]").mkdir()
    for name in ("a.jsonl", "b.JSONL", "notes.txt", "._a.jsonl"):
        shutil.copy(LEGAL_TRACE, Path("run[1]", name))


@pytest.mark.parametrize(
    ("word", "names"),
    [
        ("run[1]", ["a.jsonl", "b.JSONL"]),
        ("run*", ["a.jsonl", "b.JSONL"]),
        ("run[1]/a*", ["a.jsonl"]),
        ("**/*.txt", ["notes.txt"]),
        ("run[1]/a.jsonl run[1]", ["a.jsonl", "b.JSONL"]),
    ],
)
def test_verify_takes_folders_and_patterns(cli, traces, word, names):
    ran = cli("verify --json", word)
    assert (ran.status, [Path(t["trace"]).name for t in ran.json["traces"]]) == (0, names)


@pytest.mark.parametrize(("word", "cause"), [(".", "has no traces"), ("*.x", "no trace matches")])
def test_a_folder_or_pattern_without_traces_is_bad_input(cli, traces, word, cause):
    ran = cli("verify --json run[1]", word)
    assert (ran.status, ran.json["ok"], len(ran.json["traces"])) == (2, False, 2)
    assert cause in ran.err
