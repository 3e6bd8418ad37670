"""What the oracle answers."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from itertools import product
from typing import Any

import numpy as np

from hpgsrn.numerics.arithmetic import Array

RULES = ("S1", "prox", "search", "S2", "S3", "S4", "S5", "S6")
"""In the order of a step. "search" is the line search of Algorithm 3.1.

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
_BROKEN = {
    "prox": "x̄ is not the global minimiser of the prox problem",
    "search": "Algorithm 3.1 accepted or rejected the wrong trial",
    "S3": "the wrong kind of step was taken",
    "threshold": "the prox is 0 where it should not be, or the reverse",
    "root": "the prox has the wrong nonzero value",
    "crash": "the port raised an exception or returned something unusable",
    "hang": "the program did not end",
    "no-trace": "the program ended well, but its trace is missing",
    "cut-short": "the trace is cut short",
    "unreadable": "the trace cannot be read",
}
"""What a rule's name means, for a violation that no familiar mistake explains."""
RUNG_SIZES = tuple(2**power for power in range(11))
"""A rung is a range of support sizes. It goes from one of these up to the next."""
KEPT_VIOLATIONS = 100
LARGEST_PRINTED = 100
"""A case is printed if A has no more entries."""
HOW_TO_STOP = "to record a stop, write x^k with its mu, and then the same x as the last line"
_KINDS = {
    "newton": "Newton steps",
    "pg": "proximal-gradient steps",
    "stop": "stops or steps lost in rounding",
}


@dataclass(frozen=True)
class Violation:
    """One place where a port breaks a rule. `str` gives it in words.

    Attributes
    ----------
    rule : str
        "S1" to "S6" are the steps of Algorithm 3.2. "prox" and "search" are the prox and the line
        search of Algorithm 3.1. "finite", "setup" and "crash" are about a whole run, and
        "threshold" and "root" about a prox that is tested alone.
    expected, found : str
        What the rule calls for, and what the port gave.
    size : float
        How far apart they are.
    explanation : str
        A familiar mistake that would give this step, or "" if none does.
    k : int or None
        The step from x^k is the illegal one.
    measure : str
        What `size` measures, such as "of ‖r‖". It is "" where there is no size.
    """

    rule: str
    expected: str
    found: str
    size: float
    explanation: str = ""
    k: int | None = None
    measure: str = "of the larger of the two"

    @property
    def kind(self) -> tuple[str, str]:
        return self.rule, self.explanation

    def __str__(self) -> str:
        heading = f"rule {self.rule}"
        if self.k is not None:
            heading = f"k = {self.k}, {heading}"
        if why := self.explanation or _BROKEN.get(self.rule):
            heading = f"{heading}: {why}"
        lines = [heading, f"expected {self.expected}", f"found    {self.found}"]
        if self.measure:
            lines.append(f"off by   {self.size:.2g} {self.measure}")
        return "\n    ".join(lines)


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

        if self.settled_steps:
            support = f"unchanged by the last {self.settled_steps} of {self.steps} steps"
        else:
            support = "changed by the last step"
        return (
            "the paper's guarantees, on these iterates:\n"
            f"    monotone decrease of F     {kept(self.rises_at)}\n"
            f"    floor on nonzero entries   {kept(self.under_floor_at)}\n"
            f"    the support                {support}"
        )


@dataclass
class Verdict:
    """What the oracle found of a port. It is true if the port passes; `explain` puts it in words.

    Each step is judged from the port's own x^k and μ_k. A legal step is *decided* if rounding left
    no doubt about it, and *undecided* if rounding allowed another outcome or hid the step.

    Attributes
    ----------
    ok : bool
        Whether some step was decided, no rule was broken other than the known deviations, and
        nothing is `unreached`.
    rule : str or None
        The broken rule to look at first.
    violations : list of Violation
        The first hundred, and the first of each other kind. Known deviations are left out.
    by_rule : Counter
        The number of violations of each rule, known deviations included.
    decided, undecided : int
        The numbers of legal steps. For a prox that is tested alone, `decided` counts its values.
    prox_values : int
        How many values of a prox were tested alone. They are not among the `steps`.
    branches : Counter
        The decided steps on each branch of the algorithm, such as "newton" or "backtracking".
        `missed` lists the branches that had none.
    undecided_kinds : Counter
        The undecided steps that were "newton", "pg" or "stop".
    largest_newton : int
        The most nonzeros at a decided Newton step.
    newton_steps : Counter
        The decided Newton steps, by loss and by support size rounded down to a power of two.
        `unreached` lists the pairs that had none, among those of the `required_losses`.
    declared, known_deviations : dict
        What the port said of its arithmetic, and the rules that it breaks on purpose.
    case : dict or None
        From `verify_port`, a small problem on which the port fails. Pass it back in `cases`.
    residual : float or None
        For a single run, the measure of the paper's stopping test at the last iterate.
    guarantees : Guarantees or None
        For a single run that breaks a rule, which of the paper's guarantees it kept all the same.
    notes : list of str
        Warnings, such as of a misspelt field.

    Examples
    --------
    >>> import hpgsrn
    >>> from hpgsrn_checks import verify_prox
    >>> verdict = verify_prox(hpgsrn.prox, qs=[0.5])
    >>> assert verdict, verdict.explain()
    >>> print(verdict.explain())
    ok: 468 legal, 0 undecided, 0 illegal
    """

    declared: Mapping[str, Any] = field(default_factory=dict)
    known_deviations: Mapping[str, str] = field(default_factory=dict)
    decided: int = 0
    undecided: int = 0
    violations: list[Violation] = field(default_factory=list)
    by_rule: Counter[str] = field(default_factory=Counter)
    branches: Counter[str] = field(default_factory=Counter)
    case: dict[str, Any] | None = None
    undecided_kinds: Counter[str] = field(default_factory=Counter)
    largest_newton: int = 0
    residual: float | None = None
    guarantees: Guarantees | None = None
    notes: list[str] = field(default_factory=list)
    newton_steps: Counter[tuple[str, int]] = field(default_factory=Counter)
    required_losses: tuple[str, ...] = ()
    prox_values: int = 0
    records_a_stop: bool = False
    busy_columns: set[int] = field(default_factory=set, repr=False)

    @classmethod
    def against(cls, violation: Violation) -> "Verdict":
        """The verdict on a run that fails before any step is judged."""
        return cls(violations=[violation], by_rule=Counter([violation.rule]))

    @property
    def ok(self) -> bool:
        return self.decided > 0 and not self.violations and not self.unreached

    def __bool__(self) -> bool:
        return self.ok

    @property
    def steps(self) -> int:
        is_of_a_prox = self.prox_values and not (self.branches or self.undecided)
        legal = 0 if is_of_a_prox else self.decided + self.undecided
        return legal + sum(self.by_rule[rule] for rule in (*RULES, "finite"))

    @property
    def rule(self) -> str | None:
        """The likeliest culprit: the rule most often broken. One fault can show under several.

        The prox counts double, because a wrong x̄ also misleads the search and (S3).
        """
        broken = [rule for rule in self.by_rule if rule not in self.known_deviations]
        weights = {"prox": 2}
        return max(broken, key=lambda rule: self.by_rule[rule] * weights.get(rule, 1), default=None)

    @property
    def missed(self) -> list[str]:
        """The branches on which no step was decided."""
        return [branch for branch in BRANCHES if not self.branches[branch]]

    @property
    def unreached(self) -> list[tuple[str, int]]:
        required = product(self.required_losses, RUNG_SIZES)
        return [rung for rung in required if not self.newton_steps[rung]]

    @property
    def reach(self) -> list[str]:
        """The lines of a table of `newton_steps`."""
        rows = {"nonzeros, from": RUNG_SIZES}
        for loss in self.required_losses:
            rows[loss] = tuple(self.newton_steps[loss, size] for size in RUNG_SIZES)
        lines = [f"  {name:14}" + "".join(f"{n:6}" for n in row) for name, row in rows.items()]
        return ["decided Newton steps:", *lines] if self.required_losses else []

    def count_newton_step(self, loss: str, nonzeros: int) -> None:
        self.largest_newton = max(self.largest_newton, nonzeros)
        self.newton_steps[loss, max(size for size in RUNG_SIZES if size <= nonzeros)] += 1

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
        self.decided += 0 if other.prox_values else other.decided
        self.prox_values += other.prox_values
        self.records_a_stop |= other.records_a_stop
        self.newton_steps += other.newton_steps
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
        parts = []
        for kind, name in _KINDS.items():
            if count := self.undecided_kinds[kind]:
                parts.append(f"{count} of {count + self.branches[kind]} {name}")
        if unread := self.undecided - self.undecided_kinds.total():
            parts.append(f"{unread} with an overflow or an endless search")
        if parts and not self.branches["newton"]:
            parts.append("no Newton step was decided")
        return "; ".join(parts)

    @property
    def left_unreached(self) -> str:
        rungs = ", ".join(f"{loss} from {size}" for loss, size in self.unreached)
        return f"no Newton step was decided on these support sizes: {rungs}"

    def explain(self, most: int | None = None) -> str:
        """The verdict, with an example of each kind of violation, or of the first `most` kinds."""
        return self.explain_by(self.examples[:most])

    def explain_by(self, examples: list[Violation]) -> str:
        lines = [f"{'ok' if self.ok else 'FAILED'}: {self.counts}"]
        fails_for_lack_of_evidence = not (self.decided or self.violations)
        if fails_for_lack_of_evidence and self.steps:
            lines.append("nothing was decided: rounding leaves every step in doubt")
        elif fails_for_lack_of_evidence:
            lines.append(f"there are no steps to judge; {HOW_TO_STOP}")
        if self.declared:
            lines.append(f"declared: {in_words(self.declared)}")
        if self.undecided:
            lines.append(f"undecided: {self.left_undecided}")
        if not self.violations:
            lines += self.reach
            lines += [self.left_unreached] if self.unreached else []
        if self.by_rule:
            counts = (f"{rule} ({count})" for rule, count in self.by_rule.most_common())
            lines.append(f"broken rules: {', '.join(counts)}")
        for rule, reason in self.known_deviations.items():
            lines.append(f"known deviation in {rule}, seen {self.by_rule[rule]} times: {reason}")
        lines += map(str, examples)
        if self.guarantees:
            lines.append(str(self.guarantees))
        if self.residual is not None:
            lines.append(f"residual at the last iterate: {self.residual:.3g}")
        lines += (f"warning: {text}" for text in self.notes)
        if self.case:
            case = repr(self.case) if np.size(self.case["A"]) <= LARGEST_PRINTED else "verdict.case"
            lines.append(f"to reproduce: verify_port(iterate, cases=[{case}])")
        return "\n  ".join(lines)

    def as_json(self) -> dict[str, Any]:
        """The verdict as plain data, as `hpgsrn verify --json` prints it."""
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
            "guarantees": asdict(self.guarantees) if self.guarantees else None,
            "warnings": self.notes,
            "prox_values": self.prox_values,
            "newton_steps": [
                {"loss": loss, "nonzeros_from": size, "decided": count}
                for (loss, size), count in sorted(self.newton_steps.items())
            ],
        }


def in_words(declared: Mapping[str, Any]) -> str:
    return ", ".join(f"{name} = {value}" for name, value in declared.items()) or "nothing"


def mismatch(
    rule: str, name: str, expected: float, found: float, explanation: str = "", relation: str = "="
) -> Violation:
    wanted = f"{name} {relation} {expected:.15g}"
    if not np.isfinite(found):
        why = f"{name} is {'NaN' if np.isnan(found) else 'infinite'}"
        return without_size(rule, wanted, f"{name} = {found}", why)
    scale = max(abs(expected), abs(found))
    size = float(abs(expected - found) / scale) if scale else 0.0
    return Violation(rule, wanted, f"{name} = {found:.15g}", size, explanation)


def without_size(
    rule: str, expected: str, found: str, explanation: str = "", k: int | None = None
) -> Violation:
    return Violation(rule, expected, found, 1, explanation, k, measure="")


def worst_entry(rule: str, expected: Array, found: Array, explanation: str = "") -> Violation:
    i = np.argmax(abs(expected - found))
    return mismatch(rule, f"entry {i} (counting from 0)", expected[i], found[i], explanation)
