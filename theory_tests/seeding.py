"""Hypothesis's settings for every test: seeded by default, and a profile named `thorough`."""

import os

import pytest
from hypothesis import HealthCheck, settings
from hypothesis.database import DirectoryBasedExampleDatabase


class FailuresOnly(DirectoryBasedExampleDatabase):
    """Hypothesis also stores the best passing cases of `target`, so no two runs would be alike."""

    def save(self, key, value):
        if not key.endswith(b".pareto"):
            super().save(key, value)


settings.register_profile(
    "seeded",
    settings.get_profile("default"),
    database=FailuresOnly(".hypothesis/examples"),
    deadline=None,  # One example is often a whole run in mpmath.
    suppress_health_check=[HealthCheck.too_slow],
)
settings.register_profile("thorough", settings.get_profile("seeded"), max_examples=2000)
settings.load_profile("seeded")


def pytest_collection_modifyitems(config, items):
    """Seed each test, unless the command line gives a seed or a profile."""
    has_profile = config.getoption("hypothesis_profile") not in (None, "seeded")
    seed = os.environ.get("HPGSRN_SEED", None if has_profile else "0")
    if seed is None or config.getoption("hypothesis_seed") is not None:
        return
    for item in items:
        if isinstance(item, pytest.Function) and hasattr(item.function, "hypothesis"):
            # `@seed` and `derandomize` set this too, but they also turn the database off.
            item.function._hypothesis_internal_use_seed = int(seed)
