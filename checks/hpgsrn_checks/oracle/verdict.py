"""What the oracle answers."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np

from hpgsrn.numerics.arithmetic import Array

RULES = ("S1", "prox", "search", "S2", "S3", "S4", "S5", "S6")
"""In the order of a pass. "search" is the line search of Algorithm 3.1.

Two more are about a whole run: "finite", and "setup" for its header, x⁰ and declarations.
"""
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
HOW_TO_STOP = "to record a stop, write x^k with its mu, and then the same x as the last line"
_KINDS = {"newton": "Newton steps", "pg": "PG steps", "stop": "stops, or steps lost in rounding"}


@dataclass(frozen=True)
class Violation:
    rule: str
    expected: str
    found: str
    size: float
    explanation: str = ""
    """A familiar mistake that reproduces the step, if one does."""
    k: int | None = None
    measure: str = "of the larger of the two"
    """What `size` measures. It is empty where the violation has no size."""

    @property
    def kind(self) -> tuple[str, str]:
        return self.rule, self.explanation

    def __str__(self) -> str:
        place = "" if self.k is None else f"k = {self.k}, "
        return (
            f"{place}rule {self.rule}{': ' * bool(self.explanation)}{self.explanation}\n"
            f"    expected {self.expected}\n    found    {self.found}"
        ) + f"\n    off by   {self.size:.2g} {self.measure}" * bool(self.measure)


@dataclass(frozen=True)
class Guarantees:
    """What the paper proves of Algorithm 3.2, as observed on the steps of a run that departs."""

    steps: int
    rises_at: int | None
    """The first step that raises F by more than rounding."""
    under_floor_at: int | None
    """The step whose smallest entry is furthest under the floor of Lemma 3.5."""
    settled_steps: int
    """How many of the last steps keep the support."""

    def __str__(self) -> str:
        def kept(broken_at: int | None) -> str:
            return "kept" if broken_at is None else f"broken at k = {broken_at}"

        support = f"unchanged by the last {self.settled_steps} of {self.steps} steps"
        return (
            "the paper's guarantees, on these iterates:\n"
            f"    monotone decrease of F     {kept(self.rises_at)}\n"
            f"    floor on nonzero entries   {kept(self.under_floor_at)}\n"
            f"    a support that settles     {support if self.settled_steps else 'not seen'}"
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
    """The first hundred and the first of each other kind, without known deviations."""
    by_rule: Counter[str] = field(default_factory=Counter)
    """All violations, counted."""
    branches: Counter[str] = field(default_factory=Counter)
    case: dict[str, Any] | None = None
    """From `verify_port`: the smallest failing problem that was found."""
    undecided_kinds: Counter[str] = field(default_factory=Counter)
    largest_newton: int = 0
    """The largest support of a decided Newton step."""
    residual: float | None = None
    """Section 5's, at the last iterate of a single run."""
    guarantees: Guarantees | None = None
    """For a single run that breaks a rule."""
    notes: list[str] = field(default_factory=list)

    @property
    def ok(self) -> bool:
        return self.decided > 0 and not self.violations

    def __bool__(self) -> bool:
        return self.ok

    @property
    def steps(self) -> int:
        return self.decided + self.undecided + self.by_rule.total() - self.by_rule["setup"]

    @property
    def rule(self) -> str | None:
        """The likeliest culprit: the rule most often broken. One fault can show under several.

        The prox counts double, because a wrong x̄ also misleads the search and (S3).
        """
        broken = [rule for rule in self.by_rule if rule not in self.known_deviations]
        return max(broken, key=lambda r: self.by_rule[r] * (1 + (r == "prox")), default=None)

    @property
    def missed(self) -> list[str]:
        """The branches on which no step was decided."""
        return [branch for branch in BRANCHES if not self.branches[branch]]

    @property
    def examples(self) -> list[Violation]:
        """The first violation of each distinct rule and explanation."""
        first: dict[tuple[str, str], Violation] = {}
        for violation in self.violations:
            first.setdefault(violation.kind, violation)
        return list(first.values())

    def add(self, violation: Violation) -> None:
        self.by_rule[violation.rule] += 1
        if violation.rule not in self.known_deviations:
            self._keep(violation)

    def _keep(self, violation: Violation) -> None:
        kept = self.violations
        if len(kept) < KEPT_VIOLATIONS or all(violation.kind != other.kind for other in kept):
            kept.append(violation)

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def absorb(self, other: "Verdict") -> None:
        self.decided += other.decided
        self.undecided += other.undecided
        self.by_rule += other.by_rule
        self.branches += other.branches
        self.undecided_kinds += other.undecided_kinds
        self.largest_newton = max(self.largest_newton, other.largest_newton)
        for violation in other.violations:
            self._keep(violation)
        for text in other.notes:
            self.note(text)

    @property
    def counts(self) -> str:
        return f"{self.decided} legal, {self.undecided} undecided, {self.by_rule.total()} illegal"

    @property
    def left_undecided(self) -> str:
        """What rounding left untested, in words."""
        parts = [
            f"{count} of {count + self.branches[kind]} {name}"
            for kind, name in _KINDS.items()
            if (count := self.undecided_kinds[kind])
        ]
        if unread := self.undecided - self.undecided_kinds.total():
            parts.append(f"{unread} with an overflow or an endless search")
        if parts and not self.branches["newton"]:
            parts.append("no Newton step was decided")
        return "; ".join(parts)

    def explain(self, most: int | None = None) -> str:
        """The verdict, with an example of each kind of violation, or of the first `most` kinds."""
        return self.explain_by(self.examples[:most])

    def explain_by(self, examples: list[Violation]) -> str:
        lines = [f"{'ok' if self.ok else 'FAILED'}: {self.counts}"]
        if not (self.ok or self.violations):
            nothing = f"there are no steps to judge; {HOW_TO_STOP}"
            lines.append("nothing was decided" if self.steps else nothing)
        if self.declared:
            lines.append(f"declared: {in_words(self.declared)}")
        if self.undecided:
            lines.append(f"undecided: {self.left_undecided}")
        if self.by_rule:
            lines.append("by rule: " + ", ".join(f"{r} {n}" for r, n in self.by_rule.most_common()))
        for rule, reason in self.known_deviations.items():
            lines.append(f"known deviation in {rule}, seen {self.by_rule[rule]} times: {reason}")
        lines += map(str, examples)
        if self.guarantees:
            lines.append(str(self.guarantees))
        if self.residual is not None:
            lines.append(f"residual at the last iterate: {self.residual:.3g}")
        lines += (f"warning: {text}" for text in self.notes)
        if self.case:
            case = repr(self.case) if np.size(self.case["A"]) <= 100 else "verdict.case"
            lines.append(f"to reproduce: verify_port(iterate, cases=[{case}])")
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
            "undecided_kinds": dict(self.undecided_kinds),
            "residual": self.residual,
            "guarantees": self.guarantees and asdict(self.guarantees),
            "warnings": self.notes,
        }


def in_words(declared: Mapping[str, Any]) -> str:
    return ", ".join(f"{name} = {value}" for name, value in declared.items()) or "nothing"


def mismatch(
    rule: str, name: str, expected: float, found: float, explanation: str = "", relation: str = "="
) -> Violation:
    scale = max(abs(expected), abs(found))
    size = float(abs(expected - found) / scale) if scale else 0.0
    wanted = f"{name} {relation} {expected:.15g}"
    return Violation(rule, wanted, f"{name} = {found:.15g}", size, explanation)


def without_size(
    rule: str, expected: str, found: str, explanation: str = "", k: int | None = None
) -> Violation:
    return Violation(rule, expected, found, 1, explanation, k, measure="")


def worst_entry(rule: str, expected: Array, found: Array, explanation: str = "") -> Violation:
    i = np.argmax(abs(expected - found))
    return mismatch(rule, f"entry {i} (from 0)", expected[i], found[i], explanation)
