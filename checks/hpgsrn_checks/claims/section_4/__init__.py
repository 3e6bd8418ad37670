"""Section 4: decrease, support identification and rates."""

from . import algebra, assumption_2, example_1, limits, rate_law, rate_witnesses, rates, steps  # noqa: F401
