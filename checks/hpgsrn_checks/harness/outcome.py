"""What checking a claim found."""

import math
import pprint
import textwrap
from collections import Counter
from dataclasses import asdict, dataclass, field
from typing import Any

import mpmath

from hpgsrn.numerics.arithmetic import Number

from .claim import Case, Claim, Verdict
from .comparison import Comparison


@dataclass(frozen=True)
class Finding:
    """One comparison and the case it came from. The sides are text: they may not fit a float."""

    what: str
    left: str
    relation: str
    right: str
    allowance: str
    slack: float | None
    case: Case
    index: int
    """Which subject of the case: the step k, for a run."""
    diagnosis: str = ""

    @classmethod
    def of(cls, found: Comparison, case: Case, index: int, diagnosis: str = "") -> "Finding":
        slack = found.slack if found.slack is None or math.isfinite(found.slack) else None
        left, right = _text(found.left.value, 12), _text(found.right.value, 12)
        allowance = _text(found.allowance, 2)
        return cls(
            found.what, left, found.relation, right, allowance, slack, case, index, diagnosis
        )

    @property
    def sides(self) -> str:
        return f"{self.what}:  {self.left} {self.relation} {self.right}  (±{self.allowance})"


@dataclass
class Tally:
    """The counts for one claim. Tallies from separate searches add up."""

    cases: int = 0
    not_applicable: int = 0
    settled_in_mpmath: int = 0
    """Subjects that failed in float64 and passed when rerun in mpmath."""
    tags: Counter[str] = field(default_factory=Counter)
    tightest: Finding | None = None
    counterexample: Finding | None = None

    def is_tighter(self, slack: float | None) -> bool:
        if self.tightest is None:
            return True
        return slack is not None and (self.tightest.slack is None or slack < self.tightest.slack)

    def absorb(self, other: "Tally") -> None:
        self.cases += other.cases
        self.not_applicable += other.not_applicable
        self.settled_in_mpmath += other.settled_in_mpmath
        self.tags += other.tags
        if other.tightest and self.is_tighter(other.tightest.slack):
            self.tightest = other.tightest
        self.counterexample = self.counterexample or other.counterexample


@dataclass(frozen=True)
class Outcome:
    """A claim with its verdict."""

    claim: Claim
    tally: Tally

    @property
    def id(self) -> str:
        return self.claim.id

    @property
    def cases(self) -> int:
        """The number of cases in which the hypotheses held."""
        return self.tally.cases

    @property
    def verdict(self) -> Verdict:
        if self.tally.counterexample:
            return "refuted"
        return "holds" if self.cases >= self.claim.source.enough else "untested"

    @property
    def ok(self) -> bool:
        """Whether the verdict is the expected one."""
        return self.verdict == self.claim.expected

    @property
    def slack(self) -> float | None:
        finding = self.tally.counterexample or self.tally.tightest
        return finding.slack if finding else None

    @property
    def evidence(self) -> str:
        if self.verdict == "refuted":
            return "refuted by a counterexample"
        if self.claim.source.symbolic and self.verdict == "holds":
            return "proved symbolically"
        return f"observed on {self.cases:,} case{'s' * (self.cases != 1)}"

    def explain(self) -> str:
        """The statement, both sides, the case, and code that reproduces it."""
        lines = [f"{self.id}: {self.verdict}, {self.evidence}", f"  {self.claim.statement}"]
        if self.claim.hypotheses:
            lines.append(f"  given: {self.claim.hypotheses}")
        finding = self.tally.counterexample or self.tally.tightest
        if finding is None:
            return "\n".join(lines)
        place = f", at k = {finding.index}" if finding.index else ""
        lines.append(f"  {'fails' if self.tally.counterexample else 'tightest'}{place}:")
        lines += [f"    {text}" for text in (finding.sides, finding.diagnosis) if text]
        if self.claim.source.reproducible:
            case = pprint.pformat(finding.case, width=84, compact=True, sort_dicts=False)
            snippet = (
                f"from hpgsrn_checks import recheck\ncase = {case}\n"
                f"print(recheck({self.id!r}, case).explain())"
            )
            lines += ["  to reproduce:", textwrap.indent(snippet, "    ")]
        return "\n".join(lines)

    def as_json(self) -> dict[str, Any]:
        tally = self.tally
        return {
            "id": self.id,
            "verdict": self.verdict,
            "expected": self.claim.expected,
            "evidence": self.evidence,
            "cases": self.cases,
            "not_applicable": tally.not_applicable,
            "settled_in_mpmath": tally.settled_in_mpmath,
            "slack": self.slack,
            "statement": self.claim.statement,
            "hypotheses": self.claim.hypotheses,
            "reached": dict(sorted(tally.tags.items())),
            "tightest": tally.tightest and asdict(tally.tightest),
            "counterexample": tally.counterexample and asdict(tally.counterexample),
        }


def _text(number: Number, digits: int) -> str:
    return str(number if isinstance(number, int) else mpmath.nstr(mpmath.mpf(number), digits))
