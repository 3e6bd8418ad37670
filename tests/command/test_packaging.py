import subprocess
import sys
import zipfile
from importlib.metadata import version
from pathlib import Path

import pytest

import hpgsrn_checks

ROOT = Path(__file__).parents[2]


def python(*words):
    return subprocess.run([sys.executable, *words], check=True, capture_output=True, text=True)


@pytest.mark.parametrize("package", ["hpgsrn", "hpgsrn_checks"])
def test_python_dash_m(package):
    assert python("-m", package, "--version").stdout.strip() == f"hpgsrn {version('hpgsrn')}"


def test_help_loads_no_numerical_library():
    ran = python("-X", "importtime", "-m", "hpgsrn_checks", "solve", "--help")
    assert "--lam-ratio" in ran.stdout
    assert "numpy" not in ran.stderr


def test_check_does_not_load_numba():
    ran = python("-X", "importtime", "-m", "hpgsrn_checks", "check", "--claim", "lemma-2.3")
    assert "hpgsrn_checks" in ran.stderr
    assert "numba" not in ran.stderr


def test_every_exported_name_exists():
    assert all(hasattr(hpgsrn_checks, name) for name in hpgsrn_checks.__all__)


def test_the_wheel_has_six_typed_packages_and_their_other_files(tmp_path):
    builder = pytest.importorskip("hatchling.builders.wheel", reason="needs the dev extra")
    (wheel,) = builder.WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    names = {name for name in zipfile.ZipFile(wheel).namelist() if ".dist-info" not in name}
    packages = {"hpgsrn", "hpgsrn_checks", "hpgsrn_fast", "hpgsrn_readers", "hpgsrn_command"}
    packages.add("hpgsrn_timing")
    assert {name.split("/")[0] for name in names} == packages
    assert {f"{package}/py.typed" for package in packages} <= names
    assert {"hpgsrn_checks/report/page.html", "hpgsrn_timing/pytest.ini"} <= names
