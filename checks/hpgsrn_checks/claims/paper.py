"""The paper's numbered statements in order, each with a title and what the paper prints."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from ..harness.claim import Claim

SECTIONS = {
    2: "Preliminaries",
    3: "The hybrid method",
    4: "Convergence",
}


@dataclass(frozen=True)
class Statement:
    id: str
    """Its claims have this id, or start with it."""
    title: str
    printed: tuple[str, ...] = ()
    """In TeX: what the paper states, with the constant that its proof yields."""
    theorems: tuple[str, ...] = ()
    """Its theorems in checks/proofs/Statements.v, which Coq checks."""
    left_out: str = ""
    """What the paper or our claims say of it beyond those theorems."""

    @property
    def name(self) -> str:
        return self.id.replace("-", " ").capitalize()

    @property
    def number(self) -> tuple[int, int]:
        """Its section, and its place there."""
        if self.id == "example-1":
            return 4, 12  # Examples and assumptions have counters of their own.
        if self.id.startswith("assumption-2"):
            return 4, 7
        section, place = self.id.split("-")[1].split(".")
        return int(section), int(place)

    @property
    def section(self) -> int:
        return self.number[0]


_LISTED = (
    Statement(
        "lemma-2.2",
        "A nonzero prox is never small",
        (r"|\mathrm{prox}(y)|_{\min} \ge [\mu q(1-q)]^{1/(2-q)}",),
        theorems=("lemma_2_2",),
    ),
    Statement(
        "lemma-2.3",
        "Every slope is a subgradient at 0: its line lies under |t|^q for small t",
        (r"\partial |t|^q = \mathbb{R} \text{ at } t = 0",),
    ),
    Statement(
        "remark-2.5",
        "Critical points are L-stationary",
        (r"\text{fixed by the prox step for some } \mu",),
    ),
    Statement(
        "lemma-2.6",
        "The derivatives of F on a support",
        (r"\|\nabla^2 F_S\| \le \hat c_2", r"\|D^3 g_S\| \le \hat c_3"),
    ),
    Statement(
        "proposition-2.9",
        "F and F_S share the KL exponent 1/2",
        (r"F \text{ has it} \iff F_S \text{ has it}",),
    ),
    Statement("algorithm-3.1", "The line search, as transcribed"),
    Statement(
        "remark-3.1",
        "The line search ends",
        (r"\text{it accepts once } \mu_l \ge L_x + \tilde\alpha",),
    ),
    Statement("algorithm-3.2", "The method, as transcribed"),
    Statement("remark-3.2", "The Newton step is well defined", (r"G \succ 0",)),
    Statement(
        "lemma-3.3",
        "F never rises, and μ̄ is bounded",
        (
            r"F(x^{k+1}) \le F(x^k)",
            r"\bar\mu < \max\{\mu_{\max}+1, \tilde\tau(2\hat L+\tilde\alpha)\}",
        ),
        theorems=("lemma_3_3",),
        left_out="what the paper says of cluster points",
    ),
    Statement(
        "lemma-3.4",
        "Curvature at a nonzero prox",
        (r"\varpi = \lambda q(1-q)(2-q)M^{q-3}\upsilon/10",),
        theorems=("lemma_3_4",),
    ),
    Statement(
        "lemma-3.5",
        "Small entries, curvature and the switch to Newton steps",
        (
            r"|\bar x|_{\min} > [\lambda q(1-q)/\tilde L]^{1/(2-q)}",
            r"\bar\omega \ge \varpi",
            r"\text{Newton if } D \le \delta \text{ and } x \text{ has no small entry}",
        ),
        theorems=("lemma_3_5_i", "lemma_3_5_ii", "lemma_3_5_iii"),
    ),
    Statement(
        "corollary-3.6", "Newton steps keep coming", (r"D \ge \delta \text{ in a run of PG steps}",)
    ),
    Statement(
        "lemma-4.1",
        "The gradient bounds both steps",
        (r"\|r\| \ge \varpi D/4", r"\|d\| \le r_{\max}^{1-\sigma}/b_2"),
    ),
    Statement(
        "lemma-4.2",
        "The step length is bounded below",
        (
            r"\frac{\alpha}{\beta} \ge \min\left\{1, \frac{\nu b_2}{2r_{\max}^{1-\sigma}},"
            r"\frac{b_2}{\sqrt{\tilde c_3 r_{\max}^{1-2\sigma}}}\right\}",
        ),
        theorems=("lemma_4_2",),
        left_out="the value of the bound",
    ),
    Statement(
        "lemma-4.3",
        "Each step lowers F enough, and ‖x − x̄‖ tends to 0",
        (r"F(x^k) - F(x^{k+1}) \ge \hat\gamma D^2/2",),
        theorems=("lemma_4_3",),
        left_out="the value of the constant",
    ),
    Statement(
        "lemma-4.4",
        "The gradient and the Newton direction tend to 0",
        (r"\|r\| \le (\hat L + \tilde L + \hat c_2)D",),
    ),
    Statement(
        "lemma-4.5",
        "The support is identified",
        (r"S_k = S_* \text{ and Newton steps for } k \ge \hat k",),
        theorems=("lemma_4_5",),
        left_out="our explicit bounds on the steps that lead there",
    ),
    Statement(
        "proposition-4.6",
        "F converges Q-linearly",
        (r"\Delta_{k+1} \le \rho\Delta_k",),
        theorems=("proposition_4_6",),
        left_out="the value of the factor",
    ),
    Statement(
        "assumption-2-can-fail", "A run converges while d turns towards a right angle with −r"
    ),
    Statement(
        "theorem-4.7",
        "Finite length, and rates by KL exponent",
        (r"\sum_k \|x^{k+1} - x^k\| < \infty", r"\text{R-linear at exponent } 1/2"),
        theorems=("theorem_4_7_i", "theorem_4_7_ii"),
        left_out="the values of the constants, and the rates above exponent 1/2",
    ),
    Statement(
        "lemma-4.8", "Negative curvature vanishes near the minimisers", (r"\zeta \le c_H e",)
    ),
    Statement("theorem-4.9", "Order 1 + σ under an error bound", (r"e_{k+1} = O(e_k^{1+\sigma})",)),
    Statement(
        "lemma-4.11",
        "A short direction meets Assumption 2",
        (r"\|d\| \le \hat c D \implies \liminf \cos > 0",),
    ),
    Statement(
        "example-1",
        "Assumption 2 without a short direction",
        (r"|d| = O(e^2), \quad |t - \bar t| = O(e^3)",),
        theorems=("example_1",),
        left_out="the constants of its rates",
    ),
)


def statements_of(claims: Iterable[Claim]) -> list[Statement]:
    """In the paper's order. A number that is not listed here takes its first claim's title."""
    found = {statement.id: statement for statement in _LISTED}
    for claim in claims:
        if numbered := re.match(r"[a-z]+-\d+\.\d+", claim.id):
            found.setdefault(numbered[0], Statement(numbered[0], claim.title))
    return sorted(found.values(), key=lambda statement: (statement.number, statement.id))


THE_SIX = {
    "The prox lower bound": ("lemma-2.2",),
    "The curvature bound": ("lemma-3.5-i", "lemma-3.5-ii", "lemma-3.5-attained"),
    "Finite support identification": ("lemma-4.5",),
    "Monotone decrease": ("lemma-3.3", "lemma-4.3"),
    "Rates by KL exponent": ("proposition-4.6", "theorem-4.7", "theorem-4.9"),
    "Example 1": ("example-1",),
}
"""The checks that the project exists for."""

NOTATION = (
    r"D = \|x - \bar x\|",
    r"r = \nabla F_S(u)",
    r"\Lambda = \lambda_{\max}(G)",
    r"\Delta = F(x) - F^*",
    r"e = \mathrm{dist}(u, U^*)",
    r"K = 2\lambda(1-q)",
    r"\chi = (2q/(2+q))^{1/(2-q)}",
    r"C(q) = \frac{2}{2-q}\left[1 - \frac{q(\chi^{q-1} - 1)}{2(1-q)(1-\chi)}\right]",
)
