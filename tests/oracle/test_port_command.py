"""`hpgsrn port`, on the example ports and on programs that go wrong."""

import json
import os
import shlex
import signal
import subprocess
import sys
import time
from pathlib import Path
from xml.etree import ElementTree

import pytest

from hpgsrn import InputError
from hpgsrn_checks.oracle import reduction
from hpgsrn_checks.oracle.processes import run_watched
from hpgsrn_checks.oracle.program import Program

from .running import EXAMPLES, needs

NARROW = "--loss least-squares --q 0.5 --section5"
pytestmark = needs("cc")


def compiled(*edits):
    source = (EXAMPLES / "hpgsrn_port.c").read_text()
    for old, new in zip(edits[::2], edits[1::2], strict=True):
        assert source.count(old) == 1, old
        source = source.replace(old, new)
    Path("port.c").write_text(source)
    subprocess.run(["cc", "-std=c99", "-O3", "-o", "port", "port.c", "-lm"], check=True)
    return "./port {problem}"


def script(text):
    """The words for a shell script, which has the C example as ./port."""
    compiled()
    Path("run.sh").write_text(text)
    return "sh run.sh"


def each_in_batch(command):
    return script(f'for p in "$1"/problems/*.json; do n=$(basename "$p" .json); {command}; done')


@pytest.fixture
def unreduced(monkeypatch):
    monkeypatch.setattr(reduction, "SECONDS_TO_REDUCE", 0)


def test_the_c_example_conforms_and_junit_has_every_problem(cli):
    ran = cli("port --sparse --junit r.xml --json", NARROW, "--", compiled())
    assert (ran.status, ran.json["ok"], ran.json["failure"]) == (0, True, None)
    assert [rung["nonzeros_from"] for rung in ran.json["newton_steps"]] == [2**p for p in range(11)]
    suite = ElementTree.parse("r.xml").find("testsuite")
    assert (len(suite), suite.get("failures")) == (ran.json["problems"] + 1, "0")
    assert not list(Path().glob("hpgsrn-failure-*"))


def test_a_batch_may_name_its_traces_as_it_likes_and_add_the_prox(cli):
    words = script(
        'for p in "$1"/prox.json "$1"/problems/*; do i=$((i+1)); ./port "$p" >"$2/$i.txt"; done'
    )
    ran = cli("port", NARROW, "--", words, "{vectors} {traces}")
    assert (ran.status, ran.out.splitlines()[-1]) == (0, "The port conforms. It declared nothing.")
    assert "values of the prox: 468 right, 0 wrong" in ran.out


@needs("octave-cli")
def test_the_matlab_example_takes_compressed_columns(cli, narrow):
    problem = narrow.folder / "problems/least-squares-q-half-37-by-67.json"
    octave = ["octave-cli --norc --path", EXAMPLES, "--eval hpgsrn_port('{vectors}','{traces}')"]
    assert cli("port --sparse --problem", problem, "--", *octave).status == 0


def test_a_failure_is_made_small_and_its_command_repeats_it(cli, monkeypatch):
    monkeypatch.setattr(reduction, "SECONDS_TO_REDUCE", 600)
    words = compiled("b1 * zeta + b2", "b1 * zeta + (s > 40 ? 2 : 1) * b2")
    ran = cli("port --json --junit r.xml", NARROW, "--", words)
    failure = ran.json["failure"]
    assert (ran.status, failure["rule"]) == (1, "S4")
    assert 41 <= failure["shape"][1] <= 44
    folder = Path(failure["folder"])
    assert (folder / "command.txt").read_text().strip() == failure["command"]
    assert cli("verify", folder / "trace.jsonl").status == 1
    assert ElementTree.parse("r.xml").find(".//testcase[@name='conforms']/failure") is not None
    repeat = " ".join(shlex.split(failure["command"])[1:])
    assert "rule S4" in cli(repeat).out
    compiled()
    assert cli(repeat).status == 0


FAULTS = {
    "crash": ("echo boom >&2; kill -SEGV $$", "signal 11"),
    "crash at the end": ('./port "$p" >"$t"; echo boom >&2; exit 3', "exit status 3"),
    "hang": ("echo boom >&2; sleep 60", "still running"),
    "no-trace": ("echo boom >&2", "missing"),
    "cut-short": ('echo boom >&2; ./port "$p" | head -c -9 >"$t"', "cut short"),
    "S2": ('echo boom >&2; ./port "$p" | head -n 2 >"$t"', "cut short"),
    "unreadable": ('echo boom >&2; (echo "{}"; ./port "$p") >"$t"', "line 1"),
}


@pytest.mark.parametrize("is_batch", [False, True], ids=["alone", "batch"])
@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_is_named_with_its_problem_and_standard_error(cli, unreduced, fault, is_batch):
    wrong, said = FAULTS[fault]
    run = f'case "$p" in *one-row*) {wrong};; *) ./port "$p" >"$t";; esac'
    if is_batch:
        words = each_in_batch(f't="$2/$n.jsonl"; {run}') + " {vectors} {traces}"
    else:
        words = script(f'p="$1"; t=/dev/stdout; {run}') + " {problem}"
    ran = cli("port --timeout", "2" if fault == "hang" else "100", NARROW, "--", words)
    assert ran.status == 1
    for text in ("fails on one-row", f"rule {fault.split()[0]}", said, "    boom"):
        assert text in ran.out


def is_running(pid):
    state = subprocess.run(["ps", "-o", "stat=", "-p", pid], capture_output=True, text=True).stdout
    return bool(state.strip()) and not state.strip().startswith("Z")


@pytest.mark.parametrize("ending", ["wait", "exit 1"])
def test_no_child_is_left_running(cli, unreduced, ending):
    words = script(f"sleep 600 & echo $! >>pids; {ending}")
    assert cli("port --timeout 0.5", NARROW, "--", words, "{problem}").status == 1
    assert not any(map(is_running, Path("pids").read_text().split()))


def test_nor_after_sigterm(cli):
    words = script("sleep 600 & echo $! >draft; mv draft pid; wait").split()
    command = [sys.executable, "-m", "hpgsrn", "port", *NARROW.split(), "--", *words, "{problem}"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, env=os.environ) as process:
        while process.poll() is None and not Path("pid").exists():
            time.sleep(0.05)
        process.terminate()
        assert b"Traceback" not in process.communicate()[1]
    assert not is_running(Path("pid").read_text().strip())


def test_nor_after_ctrl_c_while_the_program_starts(tmp_path, monkeypatch, handled):
    started = []

    class Interrupted(subprocess.Popen):
        def __init__(self, *arguments, **options):
            super().__init__(*arguments, **options)
            started.append(self)
            signal.raise_signal(signal.SIGINT)

    handled(signal.SIGINT, signal.default_int_handler)
    monkeypatch.setattr(subprocess, "Popen", Interrupted)
    with pytest.raises(KeyboardInterrupt):
        run_watched(["sleep", "60"], tmp_path / "out", tmp_path / "errors", lambda: False)
    assert started[0].poll() == -signal.SIGKILL


def test_a_newcomers_slips_are_named(cli, unreduced):
    compiled()
    ran = cli("port", NARROW, "-- ./port {problem} --seed=3")
    assert "--seed=3 went to the port" in ran.out
    (folder,) = Path().glob("hpgsrn-failure-*")
    assert cli("port --problem", folder, "-- ./port {problem}").status == 0
    with pytest.raises(InputError, match="no quotes"):
        Program(("./port {problem}",), timeout=1)
    assert "'hpgsrn port --help'" in cli("port --nothing").err


def test_a_program_that_writes_without_end_is_stopped(cli, unreduced):
    ran = cli("port", NARROW, "-- yes {problem}")
    assert (ran.status, "wrote without end" in ran.out) == (1, True)
    assert sum(path.stat().st_size for path in Path().glob("hpgsrn-failure-*/*")) < 1e6


def test_the_trace_of_another_problem_does_not_pass(cli, unreduced, narrow):
    other = narrow.folder / "problems/one-row.json"
    ran = cli("port --json", NARROW, "--", script(f"./port {other}"), "{problem}")
    assert (ran.status, json.loads(ran.out)["failure"]["rule"]) == (1, "setup")


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ("", "name the port"),
        ("-- ./nothing {problem}", "cannot start"),
        ("-- port {problem}", "./port"),
        ("-- ./port.c {problem}", "needs its interpreter"),
        ("-- ./garbage {problem}", "cannot start"),
        ("-- ./port", "{problem}"),
        ("-- ./port {vectors}", "{traces}"),
        ("--timeout 0 -- ./port {problem}", "--timeout"),
        ("--junit nowhere/r.xml -- ./port {problem}", "cannot write"),
        ("--problem port.c -- ./port {problem}", "port.c"),
    ],
)
def test_what_cannot_be_started_is_bad_input(cli, words, said):
    for name in ("port", "garbage", "port.c"):
        Path(name).write_bytes(b"\1\2")
        Path(name).chmod(0o644 if name == "port.c" else 0o755)
    ran = cli("port", NARROW, words)
    assert (ran.status, said in ran.err) == (2, True)
