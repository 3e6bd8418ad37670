"""What checking a claim found."""

import math
import pprint
import sys
import textwrap
from collections import Counter
from dataclasses import asdict, dataclass, field, replace
from typing import Any

import mpmath

from hpgsrn.numerics.arithmetic import Number

from .claim import Case, Claim, Conclusion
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
        if (self.left, self.relation, self.right, self.allowance) == ("0", "=", "1", "0"):
            return f"{self.what}:  false"  # A `fact` has no sides worth showing.
        return f"{self.what}:  {self.left} {self.relation} {self.right}  (±{self.allowance})"


@dataclass
class Part:
    """One inequality of a claim, judged on its own."""

    name: str
    cases: int = 0
    ratio: float = -1
    """The largest left/right seen, less what rounding could have added to it."""
    tightest: Finding | None = None

    def as_json(self) -> dict[str, Any]:
        ratio = min(self.ratio, sys.float_info.max)
        return {"name": self.name, "cases": self.cases, "ratio": ratio}


@dataclass
class Tally:
    """The counts for one claim. Tallies from separate searches add up."""

    cases: int = 0
    set_aside: Counter[str] = field(default_factory=Counter)
    undecided: Counter[str] = field(default_factory=Counter)
    settled_in_mpmath: int = 0
    """Subjects that failed in float64 and passed when rerun in mpmath."""
    tags: Counter[str] = field(default_factory=Counter)
    parts: dict[str, Part] = field(default_factory=dict)
    example: Finding | None = None
    """The first comparison, for a claim without inequalities."""
    counterexample: Finding | None = None

    @property
    def not_applicable(self) -> int:
        return self.set_aside.total()

    @property
    def seen(self) -> int:
        return self.cases + self.set_aside.total() + self.undecided.total()

    @property
    def tightest(self) -> Finding | None:
        nearest = max(self.parts.values(), key=lambda part: part.ratio, default=None)
        return nearest.tightest if nearest else self.example

    def count(self, judged: list[Comparison], case: Case, index: int) -> dict[str, float]:
        """Add a subject that met the hypotheses, and return each part's largest ratio on it."""
        self.cases += 1
        self.example = self.example or Finding.of(judged[0], case, index)
        ratios: dict[str, float] = {}
        for found in judged:
            if found.relation != "≤":
                continue
            name, ratio = found.what, found.ratio
            part = self.parts.setdefault(name, Part(name))
            if name not in ratios:
                part.cases += 1
            ratios[name] = max(ratio, ratios.get(name, 0))
            if ratio > part.ratio:
                part.ratio, part.tightest = ratio, Finding.of(found, case, index)
        return ratios

    def absorb(self, other: "Tally") -> None:
        self.cases += other.cases
        self.set_aside += other.set_aside
        self.undecided += other.undecided
        self.settled_in_mpmath += other.settled_in_mpmath
        self.tags += other.tags
        for name, theirs in other.parts.items():
            ours = self.parts.get(name, Part(name))
            nearer = theirs if theirs.ratio > ours.ratio else ours
            self.parts[name] = replace(nearer, cases=ours.cases + theirs.cases)
        self.example = self.example or other.example
        self.counterexample = self.counterexample or other.counterexample


@dataclass(frozen=True)
class Outcome:
    """What `check`, `check_problem`, `recheck` or `conjecture` found for one claim.

    `explain()` gives all of it as text, and `as_json()` as plain data.

    Attributes
    ----------
    id, title, statement : str
        The claim.
    verdict : {"holds", "refuted", "untested"}
        "holds" is evidence and not proof, unless `evidence` says "proved symbolically".
    ok : bool
        Whether the verdict is the expected one. An erratum is expected to be refuted.
    cases : int
        The number of cases that met the hypotheses.
    parts : list
        One for each inequality of the claim, with its `name`, `cases` and `ratio`.
    ratio : float or None
        The largest left/right seen in any inequality left ≤ right. At 1 the bound is attained.
    counterexample : dict or None
        A case that refutes the claim, which `recheck` runs again.
    """

    claim: Claim
    tally: Tally

    @property
    def id(self) -> str:
        return self.claim.id

    @property
    def title(self) -> str:
        return self.claim.title

    @property
    def statement(self) -> str:
        return self.claim.statement or "; ".join(self.tally.parts)

    @property
    def cases(self) -> int:
        """The number of cases in which the hypotheses held."""
        return self.tally.cases

    @property
    def verdict(self) -> Conclusion:
        if self.tally.counterexample:
            return "refuted"
        # Each case that could not be judged might have been a counterexample.
        enough = max(self.claim.source.enough, self.tally.undecided.total())
        return "holds" if self.cases >= enough else "untested"

    @property
    def ok(self) -> bool:
        """Whether the verdict is the expected one."""
        return self.verdict == self.claim.expected

    @property
    def parts(self) -> list[Part]:
        return list(self.tally.parts.values())

    @property
    def ratio(self) -> float | None:
        """The largest left/right of any part, or None if no inequality was judged."""
        return max((part.ratio for part in self.parts), default=None)

    @property
    def counterexample(self) -> Case | None:
        return self.tally.counterexample.case if self.tally.counterexample else None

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
        return "observed on 1 case" if self.cases == 1 else f"observed on {self.cases:,} cases"

    @property
    def headline(self) -> str:
        verdict = "" if self.verdict == "refuted" else f"{self.verdict}, "
        return f"{self.id}: {verdict}{self.evidence}"

    def counts(self) -> list[str]:
        """A line for each part, and for each reason why cases were left out."""
        return [
            *(
                f"ratio {ratio_text(p.ratio)} on {p.cases:,} of the cases: {p.name}"
                for p in self.parts
            ),
            *(f"set aside {n:,}: {why}" for why, n in self.tally.set_aside.most_common()),
            *(f"undecided {n:,}: {why}" for why, n in self.tally.undecided.most_common()),
        ]

    def explain(self) -> str:
        """The statement, its parts, what was left out, a case, and code that reproduces it."""
        claim, tally = self.claim, self.tally
        lines = [self.headline, claim.title, claim.statement]
        if claim.hypotheses:
            lines.append(f"given: {claim.hypotheses}")
        lines += self.counts()
        is_proved = claim.source.symbolic and self.ok
        if tally.counterexample:
            lines += self._shown("fails", tally.counterexample)
        elif tally.tightest and not is_proved:
            lines += self._shown("tightest", tally.tightest)
        return "\n  ".join(filter(None, lines))

    def _shown(self, heading: str, finding: Finding) -> list[str]:
        lines = [f"{heading}, at k = {finding.index}:" if finding.index else f"{heading}:"]
        lines += [f"  {text}" for text in (finding.sides, finding.diagnosis) if text]
        case = "{" + ",\n ".join(_field(*item) for item in finding.case.items()) + "}"
        if self.claim.source.reproducible:
            snippet = (
                f"from hpgsrn_checks import recheck\ncase = {case}\n"
                f"print(recheck({self.id!r}, case).explain())"
            )
            lines += ["to reproduce:", *textwrap.indent(snippet, "  ").splitlines()]
        elif finding.case:
            lines += ["on the case", *textwrap.indent(case, "  ").splitlines()]
        return lines

    def as_json(self) -> dict[str, Any]:
        tally = self.tally
        return {
            "id": self.id,
            "title": self.title,
            "verdict": self.verdict,
            "expected": self.claim.expected,
            "evidence": self.evidence,
            "cases": self.cases,
            "parts": [part.as_json() for part in self.parts],
            "not_applicable": tally.not_applicable,
            "set_aside": dict(tally.set_aside.most_common()),
            "undecided": tally.undecided.total(),
            "undecided_because": dict(tally.undecided.most_common()),
            "settled_in_mpmath": tally.settled_in_mpmath,
            "slack": self.slack,
            "statement": self.statement,
            "hypotheses": self.claim.hypotheses,
            "reached": dict(sorted(tally.tags.items())),
            "tightest": tally.tightest and asdict(tally.tightest),
            "counterexample": tally.counterexample and asdict(tally.counterexample),
        }


def ratio_text(ratio: float) -> str:
    """In a notation that keeps both 1e-59 and 1 − 1e-9 apart from their neighbours."""
    if 0 < abs(gap := 1 - ratio) < 1e-3:
        return f"1 {'−' if gap > 0 else '+'} {abs(gap):.0e}".replace("e-0", "e-")
    if ratio == 0 or 0.01 <= ratio < 1000:
        return f"{ratio:.3f}"
    return f"{ratio:.1e}".replace(".0e", "e").replace("e-0", "e-")


def _field(name: str, value: Any) -> str:
    """pprint keeps the rows of a matrix whole, but would give each parameter a line."""
    is_dict = isinstance(value, dict)
    text = textwrap.fill(repr(value), 76) if is_dict else pprint.pformat(value, compact=True)
    return f"{name!r}: " + text.replace("\n", "\n" + " " * (len(name) + 5))


def _text(number: Number, digits: int) -> str:
    return str(number if isinstance(number, int) else mpmath.nstr(mpmath.mpf(number), digits))
