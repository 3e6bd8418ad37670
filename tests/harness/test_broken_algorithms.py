"""The checks can fail: each named mistake in the reference, with the claim that catches it."""

import inspect
import types
from dataclasses import replace

import pytest

from hpgsrn.method import algorithms, proximal
from hpgsrn.model import functions
from hpgsrn.numerics import newton_system
from hpgsrn_checks.cases import corners
from hpgsrn_checks.claims.registry import CLAIMS
from hpgsrn_checks.claims.section_2 import algebra as algebra_2
from hpgsrn_checks.claims.section_2 import restriction, stationarity
from hpgsrn_checks.claims.section_3 import algebra as algebra_3
from hpgsrn_checks.claims.section_4 import algebra as algebra_4
from hpgsrn_checks.claims.section_4 import example_1
from hpgsrn_checks.harness import claim as registry
from hpgsrn_checks.harness.examiner import Examiner
from hpgsrn_checks.harness.outcome import Outcome

THRESHOLD = "(2 - q) / (2 - 2 * q) * (2 * weight * (1 - q)) ** (1 / (2 - q))"
LOCAL = "1.01 * (2 - q) / (1 - q) * (q * weight * (1 - q)) ** (1 / (2 - q))"
DECREASE = "F(x) - p.alpha / 2 * norm(x_l - x) ** 2"
SWITCH = "same_signs(x, x_bar) and omega >= omega_bar / 2"
DAMPING = "p.b2 * norm(r) ** p.sigma"
ARMIJO = "F_S(u) + p.rho * p.beta**m * (r @ d)"
FADING = "(1 if q == 0.5 else 2.0 ** -(k + 2))"
CONVERGENCE = "lemma-4.3-limit lemma-4.4-limit lemma-4.5 proposition-4.6 theorem-4.7"

# name: (module, old text, new text, the claims that must each be refuted)
BROKEN = {
    "prox keeps local minimisers": (
        *(proximal, THRESHOLD, LOCAL),
        "lemma-2.2 lemma-2.2-minimiser lemma-2.2-algebra remark-2.5 "
        "lemma-3.4 lemma-3.5-i lemma-3.5-ii",
    ),
    "prox shrinks far too much": (
        *(proximal, "y[active] * _shrink_factor(ratio, q)", "y[active] / 20"),
        "lemma-2.2-printed lemma-2.2-attained lemma-3.4-printed",
    ),
    "prox leaves dust for zeros": (
        *(proximal, "arithmetic_of(y).zeros(len(y))", "y / 10**9"),
        "lemma-3.5-i-printed lemma-3.5-ii-printed",
    ),
    "prox step far too short": (
        *(algorithms, "mu_l, lam / mu_l, q", "mu_l / 1e6, lam / mu_l / 1e6, q"),
        "lemma-4.4-printed",
    ),
    "prox step vanishes": (
        *(algorithms, "mu_l, lam / mu_l, q", "mu_l / 1e30, lam / mu_l / 1e30, q"),
        "lemma-4.3-limit theorem-4.7-sublinear-pg",
    ),
    "runs stick, as Newton steps fade": (
        *(algorithms, "x + alpha * embed", f"x + alpha * {FADING} * embed"),
        CONVERGENCE,
    ),
    "runs stick, as Newton directions fade": (
        *(algorithms, "            # (S5)", f"            d = d * {FADING}"),
        CONVERGENCE,
    ),
    "a gradient step for CG": (
        *(newton_system, "return np.asarray(d * norm(rhs))", "return rhs / (xi + 10)"),
        "algorithm-3.2-newton",
    ),
    "x bar is too near": (
        *(algorithms, "return x_l, mu_l", "return (x + 99 * x_l) / 100, mu_l"),
        "lemma-3.5-attained corollary-3.6-attained lemma-4.1-attained lemma-4.11-attained "
        "lemma-4.3-attained",
    ),
    "ties go to the nonzero point": (
        *(proximal, "- exact > exact * finer.eps", "- exact > -exact * finer.eps"),
        "remark-prox-tie",
    ),
    "epsilon is ignored": (algorithms, "<= epsilon", "<= 0", "remark-stopping-rule"),
    "wrong gradient": (
        *(functions, "smooth + lam * q * sign(u)", "smooth / 2 + lam * q / 2 * sign(u)"),
        "proposition-2.9-converse",
    ),
    "x bar is 1% off": (
        algorithms,
        "return x_l, mu_l",
        "return 1.01 * x_l, mu_l",
        "lemma-4.1-printed",
    ),
    "recorded d points uphill": (algorithms, "xi, d, m", "xi, -d, m", "lemma-4.11"),
    "b2 is ignored": (
        algorithms,
        DAMPING,
        "norm(r) ** p.sigma",
        "theorem-4.7-sublinear-disguised theorem-4.7-valley theorem-4.9-manifold",
    ),
    "a quarter of sigma": (
        *(algorithms, DAMPING, "p.b2 * norm(r) ** (p.sigma / 4)"),
        "theorem-4.7-rates assumption-2-can-fail",
    ),
    "one more backtrack": (algorithms, "return m\n", "return m + 1\n", "theorem-4.7-steps"),
    "zeta fades too slowly": (
        *(algorithms, "max(-lambda_min(H), 0)", "max(-lambda_min(H), 0) + norm(r) ** 0.5 / 10"),
        "lemma-4.8 lemma-4.8-curve",
    ),
    "wrong cubic": (proximal, "27 * ratio**2", "25 * ratio**2", "lemma-2.2-closed-forms"),
    "wrong quartic": (proximal, "8 * ratio / 9", "7 * ratio / 9", "lemma-2.2-closed-forms"),
    "half the prox weight": (
        algorithms,
        "lam / mu_l, q",
        "lam / mu_l / 2, q",
        "algorithm-3.1 lemma-4.4 lemma-4.1",
    ),
    "any decrease accepted": (algorithms, DECREASE, "F(x)", "lemma-4.3"),
    "no line search": (algorithms, DECREASE, "F(x_l)", "lemma-3.3 lemma-3.3-printed"),
    "far too much decrease demanded": (
        *(algorithms, DECREASE, "F(x) - 300 * p.alpha * norm(x_l - x) ** 2"),
        "remark-3.1",
    ),
    "no second condition": (
        algorithms,
        SWITCH,
        "same_signs(x, x_bar)",
        "algorithm-3.2 lemma-3.5-i algorithm-3.2-rare-branches",
    ),
    "never switches": (
        *(algorithms, SWITCH, "False"),
        "lemma-3.5-iii lemma-3.5-iii-printed corollary-3.6 corollary-3.6-printed lemma-4.5 "
        "example-1 theorem-4.9-order",
    ),
    "no damping": (
        algorithms,
        DAMPING,
        "0",
        "remark-3.2 lemma-4.1 theorem-4.7-sublinear theorem-4.9-order",
    ),
    "constant damping": (
        algorithms,
        DAMPING,
        "p.b2",
        "theorem-4.9 theorem-4.9-step theorem-4.9-curve",
    ),
    "no b1": (algorithms, "p.b1 * zeta", "zeta", "algorithm-3.2-newton theorem-4.9-saddle"),
    "zeta is |lambda_min|": (
        algorithms,
        "max(-lambda_min(H), 0)",
        "abs(lambda_min(H))",
        "theorem-4.9-no-error-bound",
    ),
    "Armijo starts at m = 40": (
        *(algorithms, f"<= {ARMIJO}", f"<= {ARMIJO} and m >= 40"),
        "lemma-4.2 lemma-4.2-printed lemma-4.2-attained",
    ),
    "no Armijo search": (algorithms, ARMIJO, "F_S(u) + 1e9", "lemma-4.3 lemma-4.3-printed"),
    "wrong Hessian": (functions, "lam * q * (1 - q) * abs(u)", "lam * q * abs(u)", "lemma-2.6"),
    # These claims are about mathematics alone, so it is the statement that is broken.
    "radius too large": (
        stationarity,
        "v ** (-1 / (1 - q))",
        "2 * v ** (-1 / (1 - q))",
        "lemma-2.3",
    ),
    "epsilon too large": (restriction, "(steepest + 1)", "1e-3", "proposition-2.9"),
    "wrong third derivative": (algebra_2, "(q - 2) * sign", "(q - 3) * sign", "lemma-2.6-algebra"),
    "varpi too large": (algebra_3, "varpi = lam", "varpi = 2 * lam", "lemma-3.4-algebra"),
    "chi too large": (
        corners,
        "(q / (2 - share",
        "(2 * q / (2 - share",
        "lemma-3.5-algebra corollary-3.6-algebra",
    ),
    "a cubic remainder too small": (algebra_4, "** 3 / 6", "** 3 / 7", "lemma-4.2-algebra"),
    "Lambda is the least eigenvalue": (
        algebra_4,
        "s**2 / t - s**2 / (t + a)",
        "s**2 / (t + a) - s**2 / t",
        "lemma-4.3-algebra lemma-4.11-algebra",
    ),
    "r without q": (
        algebra_4,
        "slope + lam * q",
        "slope + lam",
        "lemma-4.1-algebra lemma-4.4-algebra",
    ),
    "joint misplaced": (example_1, "(right, 4)", "(right, 5)", "example-1-algebra"),
}


def code_objects(namespace):
    for name, value in namespace.items():
        if isinstance(value, types.FunctionType) and value.__globals__ is namespace:
            yield name, value
        elif isinstance(value, type) and value.__module__ == namespace["__name__"]:
            methods = (m for m in vars(value).values() if isinstance(m, types.FunctionType))
            yield from ((method.__qualname__, method) for method in methods)


@pytest.fixture
def break_code(monkeypatch):
    """Swap the code inside the functions, so that it reaches every module that imported them."""

    def edit(module, old, new):
        source = inspect.getsource(module)
        assert source.count(old) == 1
        broken = {"__name__": module.__name__, "__package__": module.__package__}
        with monkeypatch.context() as scratch:
            scratch.setattr(registry, "REGISTERED", {})
            exec(source.replace(old, new), broken)
        originals = dict(code_objects(vars(module)))
        for name, function in code_objects(broken):
            monkeypatch.setattr(originals[name], "__code__", function.__code__)

    return edit


def is_refuted(claim):
    """By the hand-made cases alone, so that no seed is needed."""
    examiner = Examiner([claim])
    for case in claim.source.fixed:
        examiner.visit(case)
    return bool(examiner.tallies[claim.id].counterexample)


@pytest.mark.parametrize(
    ("name", "claim"), [(name, id) for name, entry in BROKEN.items() for id in entry[3].split()]
)
def test_the_claim_catches_the_mistake(break_code, name, claim):
    break_code(*BROKEN[name][:3])
    assert is_refuted(CLAIMS[claim])


def test_every_claim_is_seen_to_fail():
    caught = {id for entry in BROKEN.values() for id in entry[3].split()}
    assert caught == {claim.id for claim in CLAIMS.values() if claim.expected == "holds"}


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        (
            "lambda_min(H)",
            "lambda_min(type(H)(H.A_S[:, :2], H.W, H.concavity[:2]))",
            "the method's ζ",
        ),
        ("x + alpha *", "x + (alpha if len(S) < 3 else 1) *", "x⁺ = x + αd:  false"),
    ],
)
def test_a_fault_that_needs_three_nonzeros_is_shown_on_three(break_code, old, new, words):
    break_code(algorithms, old, new)
    claim = CLAIMS["algorithm-3.2-newton"]
    examiner = Examiner([claim])
    for case in claim.source.fixed:
        examiner.visit(case)
    found = examiner.tallies[claim.id].counterexample
    assert len(found.case["x0"]) == 3
    assert found.sides.startswith(words)


def test_a_failure_teaches(break_code, capsys):
    break_code(*BROKEN["half the prox weight"][:3])
    claim, twice = CLAIMS["lemma-4.4"], corners.side_by_side(corners.scalar_run(3, 2, 2), 2)
    claim = replace(claim, source=replace(claim.source, examples=200, fixed=[twice]))
    outcome = Outcome(claim, Examiner([claim]).run(seed=0)[claim.id])
    text = outcome.explain()
    assert claim.title in text
    assert outcome.tally.counterexample.sides in text
    assert "fails in mpmath too" in text
    assert len(outcome.counterexample["x0"]) == 1  # It was shrunk.
    exec(inspect.cleandoc(text.split("to reproduce:")[1]), {})
    assert "lemma-4.4: refuted" in capsys.readouterr().out
