"""A program's time: an honest one gets its own, and each liar gets none."""

import pytest

import hpgsrn
from hpgsrn_checks.oracle.program import Program
from hpgsrn_checks.recompute.point import KnownProblem
from hpgsrn_timing import runs
from hpgsrn_timing.runs import ProgramRuns, RunJudge, Untimed, python_run

TOL = 1e-3


@pytest.fixture
def runs_of(problem):
    def start(words, max_steps=50_000):
        return ProgramRuns(Program(words, 60), RunJudge(KnownProblem(problem), TOL), max_steps)

    return start


def test_the_time_is_read_where_the_reference_would_stop(problem, replay, runs_of):
    steps = hpgsrn.solve(problem, TOL).iterations
    run = runs_of(replay("import time; time.sleep(0.1)"))()
    assert (run.steps, run.seconds()) == (steps, 1e-6 * steps)
    assert run.wall_seconds >= 0.1
    assert python_run(hpgsrn.iterate, RunJudge(KnownProblem(problem), TOL), 99).steps == steps


def test_without_a_clock_it_is_the_wall_time_of_just_the_steps_needed(replay, runs_of):
    again = runs_of(replay("for line in lines: del line['seconds']"))
    run = again()
    assert (run.has_clock, run.seconds(), again.steps) == (False, run.wall_seconds, run.steps)


def test_a_port_may_choose_its_own_mu(replay, runs_of):
    assert runs_of(replay(mu=100))().has_converged


def test_a_long_run_is_given_more_steps_up_to_the_limit(replay, runs_of, monkeypatch):
    monkeypatch.setattr(runs, "_FIRST_STEPS", 1)
    assert runs_of(replay())().steps > 3
    with pytest.raises(Untimed, match="ended after 3 steps"):
        runs_of(replay(), max_steps=3)()


def test_a_port_that_s2_stops_early_is_run_again_without_it(replay, runs_of, monkeypatch):
    monkeypatch.setattr(runs, "_EPSILON_OVER_TOL", 1e9)
    stop = "if problem['epsilon']: lines[2:] = [lines[1] | dict(k=2)]"
    assert runs_of(replay(stop))().steps > 2


EACH = "for line in lines: line['seconds'] = "
LIARS = {
    "stops short": ("del lines[3:]", "unconverged", "ended after 2 steps"),
    "takes no step": ("del lines[1:]", "unconverged", "no step"),
    "stays at zero": ("for line in lines: line['x'] = lines[0]['x']", "illegal", "k = 0"),
    "jumps to the answer": ("lines[1:] = [lines[-1] | dict(k=1)]", "illegal", "k = 0"),
    "starts at the answer": ("lines[0]['x'] = lines[-1]['x']", "setup", "x0"),
    "solves another problem": ("header['lam'] = 1e9", "setup", "lam"),
    "declares too much": ("header['solve_tolerance'] = 0.9", "illegal", "so loose"),
    "jumps behind float32": (
        "header['precision'] = 'float32'; lines[1:] = [lines[-1] | dict(k=1)]",
        "illegal",
        "k = 0",
    ),
    "overflows": ("lines[2]['x'][0] = float('nan')", "illegal", "not finite"),
    "skips a line": ("del lines[2]", "unreadable", "k = 3 follows"),
    "crashes": ("sys.exit('no licence')", "crash", "no licence"),
    "outlasts its process": (EACH + "100 * line['k']", "false clock", "process that lasted"),
    "runs backwards": (EACH + "1e-6 / (1 + line['k'])", "false clock", "goes down"),
    "is negative": (EACH + "line['seconds'] - 1", "false clock", "not negative"),
    "is no number": ("lines[1]['seconds'] = float('nan')", "false clock", "finite"),
    "is always zero": (EACH + "0", "false clock", "stays at 0"),
    "is stopped": (EACH + "1e-6", "false clock", "stays at 1e-06"),
    "has gaps": ("del lines[2]['seconds']", "false clock", "missing at k = 2"),
}


@pytest.mark.parametrize(("edit", "status", "cause"), LIARS.values(), ids=LIARS)
def test_a_liar_gets_no_time(replay, runs_of, edit, status, cause):
    with pytest.raises(Untimed, match=cause) as failure:
        runs_of(replay(edit))().seconds()
    assert failure.value.status == status


def test_a_port_that_is_legal_only_at_first_is_caught(replay, runs_of):
    again = runs_of(replay("if problem['steps'] < 99: del lines[1:-1]; lines[1]['k'] = 1"))
    again()
    with pytest.raises(Untimed, match=r"no run of Algorithm 3\.2"):
        again()
