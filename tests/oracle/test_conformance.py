"""`verify --vectors` on ports that cheat, and the vectors as files."""

import json
import shutil
import tarfile
from dataclasses import replace
from pathlib import Path

import pytest

import hpgsrn
from hpgsrn_checks import verify_port
from hpgsrn_checks.oracle.conformance import Conformance
from hpgsrn_checks.oracle.vectors import edges
from hpgsrn_checks.oracle.vectors.aiming import Family
from hpgsrn_checks.oracle.vectors.design import require_edge
from hpgsrn_checks.oracle.vectors.sets import PROBLEMS
from hpgsrn_checks.oracle.verdict import BRANCHES

from .running import document_of, problem_files, verdict_on, write_trace, write_traces
from .zoo import port

SAMPLES = Path(__file__).parents[1] / "samples"


@pytest.fixture
def judged(full, tmp_path):
    """The explanation of one problem's trace, after a change to its list of lines."""

    def explained(change, name="least-squares-q-half-other-parameters"):
        trace = write_trace(port(), full.folder / "problems" / f"{name}.json", tmp_path)
        lines = change([json.loads(line) for line in trace.read_text().splitlines()])
        trace.write_text("".join(json.dumps(line) + "\n" for line in lines))
        return verdict_on(trace, Conformance(full)).explain()

    return explained


def with_header(**fields):
    return lambda lines: [lines[0] | fields, *lines[1:]]


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        (lambda lines: lines[:3], "rule S2: the trace is cut short"),
        (lambda lines: [*lines[:2], lines[2] | {"mu": 1e20}], "rule S2"),
        (lambda lines: [*lines[:3], lines[2] | {"k": 2}], "rule S2"),
        (lambda lines: [lines[0] | {"epsilon": 1e9}, *lines[1:3]], "rule S2"),
        (lambda lines: [lines[0], *lines[5:]], "x0 is not as shipped"),
        (lambda lines: lines[:1], "x0 is not as shipped"),
        (lambda lines: [], "empty"),
        (with_header(parameters={}), "tau is not as shipped"),
        (with_header(lam=0.3000001), "lam is not as shipped"),
        (with_header(solve_tolerance=0.99), "so loose"),
    ],
)
def test_a_trace_that_dodges_its_problem_fails(judged, change, complaint):
    explanation = judged(change)
    assert explanation.startswith("FAILED")
    assert complaint in explanation


def test_a_loose_solve_on_large_supports_alone_is_still_too_loose(judged):
    loose = with_header(solve_tolerance=0.1, inexact_from=500)
    assert judged(loose).startswith("ok")
    assert "so loose" in judged(loose, "least-squares-q-half-large-indefinite")


@pytest.mark.parametrize("ending", [slice(None), slice(-1)], ids=["repeated", "left as it is"])
def test_a_run_may_end_at_a_stop(judged, ending):
    assert judged(lambda lines: lines[ending], "to-zero").startswith("ok: 2 legal")


def test_copies_of_one_trace_do_not_conform(cli, narrow, tmp_path):
    files = problem_files(narrow.folder)
    text = write_trace(port(), files[0], tmp_path).read_text()
    for path in files:
        Path(f"{path.stem}.jsonl").write_text(text)
    ran = cli("verify --json --vectors", narrow.folder, *Path().glob("*.jsonl"))
    assert (ran.status, ran.json["ok"], ran.json["violations"]) == (1, False, [])
    assert ran.json["missing"] == sorted(path.stem for path in files[1:])
    assert "branches" in ran.json["reasons"][1]
    assert "least-squares from 512" in ran.json["reasons"][2]


def test_first_steps_are_right_and_are_not_enough(cli, narrow):
    for path in problem_files(narrow.folder):
        P = document_of(path)
        first = P["first_step"]
        lines = [{**first, "k": 0, "x": P["x0"]}, {"k": 1, "x": first["x_next"]}]
        text = "\n".join([P["trace_header"], *map(json.dumps, lines)])
        Path(f"{path.stem}.jsonl").write_text(text)
    ran = cli("verify --json --vectors", narrow.folder, *Path().glob("*.jsonl"))
    assert (ran.status, list(ran.json["by_rule"])) == (1, ["S2"])


def test_a_prox_trace_is_judged_and_must_be_whole(cli, narrow):
    def explained(cases):
        lines = [{"format": "hpgsrn-prox-trace", "version": 1}, *cases]
        Path("prox.jsonl").write_text("\n".join(map(json.dumps, lines)))
        return verdict_on(Path("prox.jsonl"), Conformance(narrow)).explain()

    cases = document_of(narrow.folder / "prox.json")["cases"]
    assert explained(cases).startswith(f"ok: {len(cases)} legal")
    assert "left out" in explained(cases[:-1])
    assert cli("verify prox.jsonl").status == 0
    assert "rule root" in explained([case | {"prox": case["prox"] * 1.0001} for case in cases])
    assert cli("verify prox.jsonl").status == 1


def test_the_values_of_a_prox_are_no_steps(cli, narrow, tmp_path):
    cases = document_of(narrow.folder / "prox.json")["cases"]
    lines = [{"format": "hpgsrn-prox-trace", "version": 1}, *cases]
    Path("prox.jsonl").write_text("\n".join(map(json.dumps, lines)))
    run = write_trace(port(), narrow.folder / "problems/least-squares-rung-4-0.json", tmp_path)
    both = cli("verify --json --vectors", narrow.folder, run, "prox.jsonl").json
    assert (both["steps"], both["decided"], both["prox_values"]) == (2, 2, len(cases))
    assert "branches" not in cli("verify prox.jsonl").out


def test_a_rung_without_a_decided_newton_step_is_no_pass(cli, narrow, tmp_path):
    traces = write_traces(port(), narrow.folder, tmp_path)
    shutil.copytree(narrow.folder, "v")
    name = "least-squares-rung-256-0"
    Path(f"v/problems/{name}.json").unlink()
    listing = json.loads(Path("v/set.json").read_text())
    del listing["problems"][name]
    Path("v/set.json").write_text(json.dumps(listing))
    ran = cli("verify --json --vectors v", *(trace for trace in traces if trace.stem != name))
    (reason,) = ran.json["reasons"]
    assert (ran.status, reason.split(": ")[1]) == (1, "least-squares from 256")


def test_vectors_that_were_changed_or_removed_are_noticed(cli, narrow, tmp_path):
    shutil.copytree(narrow.folder, "v")
    first, second, third = problem_files(Path("v"))[:3]
    first.unlink()
    second.write_text(json.dumps(json.loads(second.read_text()) | {"steps": 1}))
    third.write_text(json.dumps(json.loads(third.read_text()), indent=1), encoding="utf-8-sig")
    trace = write_trace(port(), narrow.folder / "problems" / third.name, tmp_path)
    reason = cli("verify --json --vectors v", trace).json["reasons"][0]
    assert set(reason.split(": ")[1].split(", ")) == {first.stem, second.stem}
    Path("v/set.json").unlink()
    assert "set.json is missing" in cli("verify --vectors v", trace).err
    assert "no problems" in cli("verify --vectors nowhere", trace).err


def test_vectors_of_the_first_release_open_and_are_brought_up_to_date(cli, tmp_path):
    shutil.unpack_archive(SAMPLES / "vectors-v1.zip", "v")
    stored = {path: json.loads(path.read_text()) for path in Path("v").rglob("*.json")}
    ran = cli("verify --vectors v", *write_traces(port(), tmp_path / "v", tmp_path))
    assert ran.status == 0
    assert f"{len(PROBLEMS)} problems; the first release's small set" in ran.out
    assert cli("vectors v").status == 0
    assert all(old.items() <= json.loads(path.read_text()).items() for path, old in stored.items())
    sign_flip = json.loads((SAMPLES / "problem-v1.json").read_text())
    assert sign_flip == stored[Path("v/problems/sign-flip.json")]
    assert sign_flip["first_step"]["x_next"] == pytest.approx([1 - 4.5 / (0.75 + 4.5**0.5)])
    for case in stored[Path("v/prox.json")]["cases"]:
        found = hpgsrn.prox(case["y"], case["weight"], case["q"])
        assert found == pytest.approx(case["prox"], rel=0, abs=4e-15 * abs(case["y"]))


def contents(folder):
    return {path: path.read_bytes() for path in Path(folder).rglob("*.json")}


@pytest.mark.parametrize(
    ("sample", "loss"),
    [("vectors-v1-with-set", "logistic"), ("vectors-revision-2", "least-squares")],
)
def test_vectors_of_an_earlier_revision_are_left_alone_and_still_judge(cli, tmp_path, sample, loss):
    with tarfile.open(SAMPLES / f"{sample}.tar.xz") as archive:
        for member in filter(tarfile.TarInfo.isfile, archive):
            Path("v", member.name).parent.mkdir(parents=True, exist_ok=True)
            Path("v", member.name).write_bytes(archive.extractfile(member).read())
    before = contents("v")
    assert cli(f"vectors v --loss {loss} --q 0.5 --section5").status == 0
    assert contents("v") == before
    ran = cli("verify --vectors v", *write_traces(port(), tmp_path / "v", tmp_path))
    assert ran.status == 0, ran.out


def test_a_folder_from_another_machine_is_accepted_and_only_completed(cli, narrow):
    shutil.copytree(narrow.folder, "v")
    rounded, removed, changed = problem_files(Path("v"))[:3]
    problem = json.loads(rounded.read_text()) | {"note": "mine"}
    problem["first_step"]["mu_bar"] *= 1 + 2**-52
    rounded.write_text(json.dumps(problem))
    prox = json.loads(Path("v/prox.json").read_text())
    prox["cases"][1]["y"] *= 1 + 1e-13
    Path("v/prox.json").write_text(json.dumps(prox))
    before = contents("v")
    removed.unlink()
    command = "vectors v --loss least-squares --q 0.5 --section5"
    assert (cli(command).status, contents("v")) == (0, before)

    changed.write_text(json.dumps(json.loads(changed.read_text()) | {"lam": 7}))
    before = contents("v")
    assert (cli(command).status, contents("v")) == (2, before)


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        ({"precision": "float32"}, "undecided in float32"),
        ({"opening": [{"newton"}]}, "not \\['newton'\\]"),
        ({"shows": lambda steps: steps[0].trial.l == 0}, "do not show"),
    ],
)
def test_a_problem_that_lacks_its_edge_is_never_written(change, complaint):
    designs = {design.name: design for design in edges.switches(Family("logistic", 0.9))}
    require_edge(designs["switch-pg"])
    with pytest.raises(RuntimeError, match=complaint):
        require_edge(replace(designs["switch-pg"], **change))


def test_a_narrow_set_holds_only_what_was_asked_for(cli):
    command = "vectors v --loss logistic --q 2/3 --section5"
    assert cli(command).status == cli(command).status == 0
    section5 = vars(hpgsrn.Parameters())
    for path in Path("v/problems").iterdir():
        P = json.loads(path.read_text())
        found = P["loss"], P["q"], P["parameters"], P["mu"], P["epsilon"]
        assert found == ("logistic", 2 / 3, section5, "barzilai-borwein", 1e-6)


@pytest.mark.parametrize(("loss", "q"), [("least-squares", 0.99), ("logistic", 0.01)])
def test_the_sets_reach_every_branch_at_the_ends_of_q(loss, q):
    verdict = verify_port(port(), examples=0, loss=loss, q=q, section5=True)
    assert verdict.ok, verdict.explain()
    assert (set(verdict.branches), verdict.unreached) == (set(BRANCHES), [])


@pytest.mark.parametrize("options", ["--q 1", "--q 0.001", "--q nan", "--q 1/0", "--loss huber"])
def test_a_set_that_cannot_be_made_is_refused(cli, options):
    assert cli("vectors v", options).status == 2
    assert not Path("v").exists()


@pytest.mark.parametrize("text", ["mine", "{}"])
def test_vectors_overwrite_nothing(cli, text):
    Path("prox.json").write_text(text)
    assert cli("vectors . --loss least-squares --q 0.5 --section5").status == 2
    assert Path("prox.json").read_text() == text


def test_a_file_is_refused_as_the_vectors_folder(cli):
    Path("v").write_text("mine")
    ran = cli("vectors v")
    assert (ran.status, "v is a file" in ran.err, Path("v").read_text()) == (2, True, "mine")
