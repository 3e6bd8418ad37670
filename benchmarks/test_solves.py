"""The timing report, which `hpgsrn time` runs too."""

from hpgsrn_timing.solves import pytest_generate_tests, test_solve, test_steps  # noqa: F401
