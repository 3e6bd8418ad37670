"""Signals, and streams that are full or closed, lose no model and leave no draft behind."""

import csv
import io
import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, redirect_stderr
from pathlib import Path

import pytest

import hpgsrn
from hpgsrn_checks.oracle.traces.writer import TraceWriter
from hpgsrn_command import vectors
from hpgsrn_command.solve import fitting, validation
from hpgsrn_command.solve.results import write_csv

on_posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and a shell")


def send(number):
    assert signal.getsignal(number) is not signal.SIG_DFL, "the signal would end pytest"
    signal.raise_signal(number)


@on_posix
@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP"])
def test_a_signal_sent_twice_lets_any_command_clean_up(cli, monkeypatch, handled, name):
    number, cleaned = signal.Signals[name], []

    def run(arguments):
        try:
            send(number)
        finally:
            send(number)
            cleaned.append(True)

    handled(number, signal.SIG_DFL)
    monkeypatch.setattr(vectors, "run", run)
    ran = cli("vectors v --json")
    assert (ran.status, ran.json, cleaned) == (1, {"error": "interrupted"}, [True])
    assert signal.getsignal(number) is signal.SIG_DFL


@on_posix
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM"])
def test_a_signal_is_not_lost_where_python_drops_errors(cli, monkeypatch, handled, name):
    class Finaliser:
        def __del__(self):
            send(signal.Signals[name])

    def run(arguments):
        Finaliser()
        for _ in range(1000):
            time.sleep(0.01)
        return 0

    handled(signal.SIGINT, signal.default_int_handler)
    handled(signal.SIGTERM, signal.SIG_DFL)
    monkeypatch.setattr(vectors, "run", run)
    ran = cli("vectors v")
    assert (ran.status, ran.err) == (1, "hpgsrn: interrupted\n")


@on_posix
def test_a_terminal_that_closes_does_not_cost_the_model(cli, table, monkeypatch, use_solver):
    window, terminal = os.openpty()

    def solver(*arguments, **options):
        os.close(window)
        return hpgsrn.solve(*arguments, **options)

    use_solver(solver)
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setenv("FORCE_COLOR", "1")  # As if it closed just before the last line was drawn.
    with open(terminal, "w") as stderr, redirect_stderr(stderr):
        assert cli("solve", table, "--output model.csv").status == 0
    assert len(Path("model.csv").read_text().splitlines()) == 2


@on_posix
def test_nohup_still_shields_a_command(cli, monkeypatch, handled):
    handled(signal.SIGHUP, signal.SIG_IGN)
    monkeypatch.setattr(vectors, "run", lambda arguments: send(signal.SIGHUP) or 0)
    assert cli("vectors v").status == 0


def test_the_command_runs_outside_the_main_thread(cli, table):
    with ThreadPoolExecutor(1) as pool:
        assert pool.submit(cli, "solve", table).result().status == 0


def in_a_shell(words):
    if "/dev/full" in words and not Path("/dev/full").exists():
        pytest.skip("needs /dev/full")
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONUNBUFFERED"}
    command = ["sh", "-c", f'"$0" -m hpgsrn {words}', sys.executable]
    return subprocess.run(command, env=environment, capture_output=True, text=True)


@on_posix
@pytest.mark.parametrize(
    ("redirection", "status"), [(">&- 2>&-", 0), ("2>/dev/full", 0), ("--json >/dev/full", 2)]
)
def test_the_model_is_written_whatever_becomes_of_the_streams(table, redirection, status):
    ran = in_a_shell(f"solve {table} --output model.csv {redirection}")
    assert (ran.returncode, "Traceback" in ran.stderr) == (status, False)
    assert len(Path("model.csv").read_text().splitlines()) == 2


@on_posix
@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--version >/dev/full", "hpgsrn: cannot write to standard output"),
        ("solve --json >/dev/full", "hpgsrn: one of the arguments"),
        ("solve 2>/dev/full", ""),
        ("solve 2>&-", ""),
    ],
)
def test_a_failure_has_status_2_though_a_stream_is_lost(words, cause):
    ran = in_a_shell(words)
    assert (ran.returncode, ran.stdout, "Traceback" in ran.stderr) == (2, "", False)
    assert ran.stderr.startswith(cause)


def press_ctrl_c(*arguments, **options):
    raise KeyboardInterrupt


def older(*names):
    for name in names:
        Path(name).write_text("older")


def all_outputs():
    return {path.name: path.read_text() for path in Path().iterdir() if path.name != "data.csv"}


def test_ctrl_c_before_the_first_step_leaves_older_files_alone(cli, table, use_solver):
    older("model.csv", "t.jsonl")
    use_solver(press_ctrl_c)
    ran = cli("solve", table, "--output model.csv --trace t.jsonl --json")
    assert (ran.status, ran.json["status"]) == (1, "interrupted")
    assert "no file is written" in ran.err
    assert all_outputs() == {"model.csv": "older", "t.jsonl": "older"}


def test_an_empty_model_that_is_the_answer_is_written(cli, table):
    older("model.csv")
    assert cli("solve", table, "--lam 99 --output model.csv").status == 0
    assert all_outputs() == {"model.csv": "column,coefficient\n"}


CV = "solve --dataset diabetes --loss least-squares --intercept --json"


def interrupt_cv_after(monkeypatch, fits):
    @contextmanager
    def progress_bar(title):
        yield lambda done, total: done > fits and press_ctrl_c()

    monkeypatch.setattr(validation, "progress_bar", progress_bar)


def test_ctrl_c_under_cv_writes_the_model_for_the_best_lam_so_far(cli, monkeypatch):
    whole = cli(CV, "--cv").json["cv"]
    older("model.csv", "cv.png")
    interrupt_cv_after(monkeypatch, 50)  # Ten values of λ in each of five folds.
    ran = cli(CV, "--cv --output model.csv --plot cv.png")
    assert (ran.status, ran.json["status"]) == (1, "interrupted")
    assert ran.json["lam"] == min(zip(whole["losses"][:10], whole["lams"], strict=False))[1]
    cli(CV, f"--solver fast --lam {ran.json['lam']!r} --output again.csv")
    files = all_outputs()
    assert ran.json["nonzeros"] > 0
    assert (files["model.csv"], files["cv.png"]) == (files["again.csv"], "older")
    assert "held out" in cli(CV.removesuffix("--json"), "--cv").out


def test_ctrl_c_before_any_lam_is_scored_leaves_the_older_model(cli, monkeypatch):
    older("model.csv")
    interrupt_cv_after(monkeypatch, 0)
    assert cli(CV, "--cv --output model.csv").json == {"error": "interrupted"}
    assert all_outputs() == {"model.csv": "older"}


def test_ctrl_c_while_drawing_keeps_the_model_and_no_half_picture(cli, monkeypatch):
    older("cv.png")
    monkeypatch.setattr(fitting, "draw", lambda file, *_, **__: press_ctrl_c(file.write(b"half")))
    ran = cli(CV, "--cv --output model.csv --plot cv.png")
    files = all_outputs()
    assert (ran.status, files["cv.png"]) == (1, "older")
    assert len(files["model.csv"].splitlines()) == 2 + ran.json["nonzeros"]


def test_ctrl_c_within_a_line_leaves_a_whole_trace(cli, monkeypatch):
    write = TraceWriter._write

    def cut_short(writer, line):
        if line.get("k") == 3 and "mu" in line:
            press_ctrl_c(writer._file.write('{"k": 3, "x": [' + 500 * "0, "))
        write(writer, line)

    monkeypatch.setattr(TraceWriter, "_write", cut_short)
    cli("solve --dataset diabetes --loss least-squares --lam-ratio 1e-2 --trace t.jsonl")
    verdict = cli("verify t.jsonl --json").json
    assert (verdict["ok"], verdict["steps"]) == (True, 3)


@pytest.mark.parametrize("delimiter", [",", ";", "\t"])
@pytest.mark.parametrize("quoting", [csv.QUOTE_MINIMAL, csv.QUOTE_NONE])
def test_no_name_becomes_a_formula_however_a_spreadsheet_splits(delimiter, quoting):
    names = [f"{start}{sign}1" for start in ("", " ", "a;", "a\t", 'a;"', "a\n") for sign in "=+-@"]
    write_csv(file := io.StringIO(), dict.fromkeys(names, 1.0), None)
    rows = csv.reader(file.getvalue().splitlines(), delimiter=delimiter, quoting=quoting)
    cells = [cell.lstrip(' "') for row in rows for cell in row]
    assert [cell for cell in cells if cell.startswith(tuple("=+-@"))] == []


def test_harmless_names_are_written_as_they_are():
    names = ["a;b", "a-b", "sign=-", "x - y", "a,b", "a@b"]
    write_csv(file := io.StringIO(), dict.fromkeys(names, 1.0), None)
    assert [row[0] for row in csv.reader(file.getvalue().splitlines())][1:] == names
