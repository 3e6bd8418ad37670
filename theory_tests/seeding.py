"""Hypothesis's settings for every test: one seed for the session, and the profile `thorough`."""

import os
import random
import shlex
from contextlib import suppress

import hypothesis
import pytest
from hypothesis import HealthCheck, Phase, settings
from hypothesis.database import DirectoryBasedExampleDatabase

_seed = 0


class FailuresOnly(DirectoryBasedExampleDatabase):
    """Hypothesis also stores the best passing cases of `target`, so no two runs would be alike."""

    def save(self, key, value):
        if not key.endswith(b".pareto"):
            super().save(key, value)


settings.register_profile(
    "seeded", settings.get_profile("default"), database=FailuresOnly(".hypothesis/examples")
)
settings.register_profile("thorough", settings.get_profile("seeded"), max_examples=2000)
settings.load_profile("seeded")

# Hypothesis mixes in constants from whatever modules are imported, so a test would get other cases
# alone than among the rest. No setting stops that. test_hypothesis_options.py sees that this does.
with suppress(ImportError):
    from hypothesis.internal.conjecture import providers

    providers.is_local_module_file = lambda path: False


@pytest.hookimpl(trylast=True)  # Hypothesis's plugin first loads the profile that was asked for.
def pytest_configure(config):
    global _seed
    _seed = _chosen_seed(config)
    profile = config.getoption("hypothesis_profile") or "seeded"
    settings.register_profile(
        profile,
        settings.default,
        deadline=None,  # One example is often a whole run in mpmath.
        suppress_health_check=[*settings.default.suppress_health_check, HealthCheck.too_slow],
        report_multiple_bugs=False,
        phases=[phase for phase in settings.default.phases if phase is not Phase.explain],
    )
    settings.load_profile(profile)


def _chosen_seed(config):
    """The seed that was given. Without one it is 0, or a new one under another profile."""
    given = config.getoption("hypothesis_seed") or os.environ.get("HPGSRN_SEED", "").strip()
    if not given:
        has_profile = config.getoption("hypothesis_profile") not in (None, "seeded")
        return random.SystemRandom().randrange(10**6) if has_profile else 0
    try:
        return int(given)
    except ValueError:
        return given  # Hypothesis takes a word too.


def seeded(test):
    """Give a test the session's seed. That turns its database off, until `settings` is applied."""
    return hypothesis.seed(_seed)(test)


def pytest_collection_modifyitems(items):
    for item in items:
        if isinstance(item, pytest.Function) and hypothesis.is_hypothesis_test(item.function):
            seeded(item.function)


def rerun_command(item):
    """The command under which this test meets the same cases, the stored failures among them."""
    path = item.path
    with suppress(ValueError):  # It is outside the folder in which pytest was started.
        path = path.relative_to(item.config.invocation_params.dir)
    words = ["pytest", f"{path.as_posix()}::{item.name}"]
    if not hypothesis.is_hypothesis_test(item.function):
        return shlex.join(words)
    if profile := item.config.getoption("hypothesis_profile"):
        words.append(f"--hypothesis-profile={profile}")
    if item.config.getoption("hypothesis_seed"):
        return shlex.join([*words, f"--hypothesis-seed={_seed}"])
    # Unlike the option, the variable leaves the database on.
    return f"HPGSRN_SEED={shlex.quote(str(_seed))} {shlex.join(words)}"
