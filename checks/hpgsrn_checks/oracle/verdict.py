"""What the oracle answers."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np

from hpgsrn.numerics.arithmetic import Array

RULES = ("S1", "prox", "search", "S3", "S4", "S5", "S6")
"""In the order of a pass. "search" is the line search of Algorithm 3.1."""
BRANCHES = (
    "pg",
    "newton",
    "stop",
    "backtracking",
    "x-bar-zero",
    "prox-tie",
    "second-condition-alone",
    "sign-flip",
    "negative-curvature",
    "damped-newton",
)
KEPT_VIOLATIONS = 100


@dataclass(frozen=True)
class Violation:
    rule: str
    expected: str
    found: str
    size: float
    """By how much: the relative difference in what `expected` and `found` name."""
    explanation: str = ""
    """A familiar mistake that reproduces the step, if one does."""
    k: int | None = None

    def __str__(self) -> str:
        place = "" if self.k is None else f"k = {self.k}, "
        return (
            f"{place}rule {self.rule}{': ' * bool(self.explanation)}{self.explanation}\n"
            f"    expected {self.expected}\n    found    {self.found}\n    off by   {self.size:.2g}"
        )


@dataclass
class Verdict:
    """Passes if something was decided, and nothing but known deviations was violated."""

    declared: Mapping[str, Any] = field(default_factory=dict)
    known_deviations: Mapping[str, str] = field(default_factory=dict)
    decided: int = 0
    """Legal steps on which rounding left no doubt."""
    undecided: int = 0
    """Legal steps on which rounding left another branch open, or hid the step itself."""
    violations: list[Violation] = field(default_factory=list)
    """The first hundred, without known deviations."""
    by_rule: Counter[str] = field(default_factory=Counter)
    """All violations, counted."""
    branches: Counter[str] = field(default_factory=Counter)
    case: dict[str, Any] | None = None
    """From `verify_port`: the smallest failing problem that was found."""

    @property
    def ok(self) -> bool:
        return self.decided > 0 and not self.violations

    def __bool__(self) -> bool:
        return self.ok

    @property
    def steps(self) -> int:
        return self.decided + self.undecided + self.by_rule.total()

    @property
    def rule(self) -> str | None:
        """The likeliest culprit: the rule most often broken. One fault can show under several.

        The prox counts double, because a wrong x̄ also misleads the search and (S3).
        """
        broken = [rule for rule in self.by_rule if rule not in self.known_deviations]
        return max(broken, key=lambda r: self.by_rule[r] * (1 + (r == "prox")), default=None)

    def add(self, violation: Violation) -> None:
        self.by_rule[violation.rule] += 1
        if violation.rule not in self.known_deviations and len(self.violations) < KEPT_VIOLATIONS:
            self.violations.append(violation)

    def absorb(self, other: "Verdict") -> None:
        self.decided += other.decided
        self.undecided += other.undecided
        self.by_rule += other.by_rule
        self.branches += other.branches
        self.violations = (self.violations + other.violations)[:KEPT_VIOLATIONS]

    def explain(self, most: int = 3) -> str:
        counts = f"{self.decided} legal, {self.undecided} undecided, {self.by_rule.total()} illegal"
        lines = [f"{'ok' if self.ok else 'FAILED'}: {counts}"]
        if not (self.ok or self.violations):
            lines.append("nothing was decided" if self.steps else "there are no steps to judge")
        if self.declared:
            lines.append("declared: " + ", ".join(f"{k} = {v}" for k, v in self.declared.items()))
        if self.by_rule:
            lines.append("by rule: " + ", ".join(f"{r} {n}" for r, n in self.by_rule.most_common()))
        for rule, reason in self.known_deviations.items():
            lines.append(f"known deviation in {rule}, seen {self.by_rule[rule]} times: {reason}")
        lines += map(str, self.violations[:most])
        if self.case:
            lines.append(f"to reproduce: verify_port(iterate, cases=[{self.case!r}])")
        return "\n  ".join(lines)

    def as_json(self) -> dict[str, Any]:
        return {
            "ok": self.ok,
            "steps": self.steps,
            "decided": self.decided,
            "undecided": self.undecided,
            "declared": dict(self.declared),
            "rule": self.rule,
            "by_rule": dict(self.by_rule),
            "branches": dict(self.branches),
            "violations": [asdict(violation) for violation in self.violations],
        }


def mismatch(
    rule: str, name: str, expected: float, found: float, explanation: str = ""
) -> Violation:
    scale = max(abs(expected), abs(found))
    size = float(abs(expected - found) / scale) if scale else 0.0
    return Violation(rule, f"{name} = {expected:.15g}", f"{name} = {found:.15g}", size, explanation)


def worst_entry(rule: str, expected: Array, found: Array, explanation: str = "") -> Violation:
    i = np.argmax(abs(expected - found))
    return mismatch(rule, f"entry {i} (from 0)", expected[i], found[i], explanation)
