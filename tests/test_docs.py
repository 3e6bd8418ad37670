"""The docs' examples run, and their links and lists are whole."""

import doctest
import inspect
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import hpgsrn
import hpgsrn_checks
import hpgsrn_fast
from hpgsrn_checks import verify_trace
from hpgsrn_checks.claims.registry import select

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def text_of(page):
    return page.read_text(encoding="utf-8")


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", text_of(page), re.M | re.S)


@pytest.mark.parametrize(
    ("page", "language"),
    [(page, language) for page in PAGES for language in ("python", "sh") if blocks(page, language)],
    ids=lambda value: getattr(value, "name", value),
)
def test_examples_run(page, language, tmp_path):
    script = "\n".join(blocks(page, language))
    if "octave-cli" in script and not (shutil.which("octave-cli") or os.environ.get("CI")):
        pytest.skip("needs Octave")
    for place in (tmp_path, tmp_path / "docs/examples"):
        shutil.copytree(ROOT / "docs/examples", place, dirs_exist_ok=True)
    command = [sys.executable, "-c", script] if language == "python" else ["sh", "-ec", script]
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    ran = subprocess.run(
        command, cwd=tmp_path, env=os.environ | {"PATH": path}, capture_output=True
    )
    assert ran.returncode == 0, (ran.stdout + ran.stderr).decode()


def public_names():
    for package in (hpgsrn, hpgsrn_checks, hpgsrn_fast):
        for name in package.__all__:
            yield pytest.param(package, name, id=f"{package.__name__}.{name}")


@pytest.mark.parametrize(("package", "name"), list(public_names()))
def test_a_public_name_is_documented_and_its_examples_run(package, name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    documented = getattr(package, name)
    assert inspect.getdoc(documented)
    if inspect.isfunction(documented):
        described = inspect.getdoc(documented).partition("Parameters\n---")[2]
        for parameter in inspect.signature(documented).parameters:
            assert re.search(rf"^[\w, *]*\b{parameter}\b", described, re.M), parameter
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    for examples in doctest.DocTestFinder().find(documented, name):
        assert runner.run(examples).failed == 0


def test_the_example_trace_is_legal(tmp_path):
    (trace,) = blocks(ROOT / "docs/ports.md", "json")
    (tmp_path / "t.jsonl").write_text(trace)
    assert verify_trace(tmp_path / "t.jsonl").ok


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\(([^)#:]*)(?:#([^)]*))?\)", text_of(page)):
        target = page.parent / file if file else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", text_of(target), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


def test_every_erratum_is_on_its_page():
    listed = re.findall(r"^\| `(erratum-[\w-]+)`", text_of(ROOT / "docs/errata.md"), re.M)
    assert sorted(listed) == sorted(claim.id for claim in select("erratum"))
