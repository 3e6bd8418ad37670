"""Wrong ports, and right ones written differently. Each is plain_port.py with an edit or two."""

from pathlib import Path

SOURCE = Path(__file__).with_name("plain_port.py").read_text(encoding="utf-8")


def port(*edits, function="iterate"):
    source = SOURCE
    for old, new in zip(edits[::2], edits[1::2], strict=True):
        assert source.count(old) == 1, old
        source = source.replace(old, new)
    namespace = {}
    exec(source, namespace)
    return namespace[function]


WEIGHT = "lam / mu_bar, q"
THRESHOLD = "keep = abs(y) > threshold"
ROOT = "x[keep] = np.sign(y[keep]) * t"
ACCEPT = "p.alpha / 2 * np.linalg.norm(x_bar - x) ** 2"
SWITCH = "stable >= 1 and omega(x) >= omega(x_bar) / 2"
SHIFT = "p.b1 * zeta + p.b2 * np.linalg.norm(r) ** p.sigma"
BEND = "np.diag(lam * q * (q - 1) * abs(u) ** (q - 2))"
SOLVE = "-vectors @ (r @ vectors / (values + shift))"
ARMIJO = "p.rho * alpha * (r @ d[S])"
UPDATE = "x_next = x + alpha * d"
LOCAL = "keep = abs(y) > 1.05 * (2 - q) / (1 - q) * (weight * q * (1 - q)) ** (1 / (2 - q))"

# name: (the rule, a word of the expected explanation, old text, new text)
WRONG = {
    "mu not clipped": ("S1", "range", "min(max(mu, p.mu_min), p.mu_max)", "max(mu, 1e-20)"),
    "half the prox weight": ("prox", "half", WEIGHT, "lam / mu_bar / 2, q"),
    "twice the prox weight": ("prox", "twice", WEIGHT, "2 * lam / mu_bar, q"),
    "weight not divided by mu": ("prox", "divided", WEIGHT, "lam, q"),
    "local minimiser": ("prox", "", THRESHOLD, LOCAL),
    "hard thresholding": ("prox", "shrunk", ROOT, "x[keep] = y[keep]"),
    "prox loses the sign": ("prox", "sign", ROOT, "x[keep] = t"),
    "root unconverged": ("prox", "", "range(70)", "range(2)"),
    "q fixed at 1/2": ("prox", "", WEIGHT, "lam / mu_bar, 0.5"),
    "norm not squared (departure 1)": (
        "search",
        "squared",
        ACCEPT,
        "p.alpha * np.linalg.norm(x_bar - x)",
    ),
    "any decrease accepted": ("search", "too small", ACCEPT, "0"),
    "decrease not halved": ("search", "rejected", ACCEPT, ACCEPT.replace(" / 2", "")),
    "no backtracking": (
        "search",
        "raises",
        "range(400)",
        "range(1)",
        "if (x_bar == x).all()",
        "mu_bar = mu\n        if (x_bar == x).all()",
    ),
    "tau fixed at 2": ("search", "power", "mu_bar *= p.tau", "mu_bar *= 2"),
    "waits for four passes (departure 2)": ("S3", "both", "stable >= 1", "stable >= 4"),
    "0.1 for 1/2 (departure 3)": ("S3", "weakened", "omega(x_bar) / 2", "omega(x_bar) / 10"),
    "no second condition": ("S3", "missing", SWITCH, "stable >= 1"),
    "1 for 1/2": ("S3", "both", "omega(x_bar) / 2", "omega(x_bar)"),
    "supports for signs": ("S3", "", "np.sign(x) == np.sign(x_bar)", "(x != 0) == (x_bar != 0)"),
    "no Newton steps": ("S3", "both", SWITCH, "False"),
    "definite H not regularised (departure 4)": (
        "S4",
        "without the regulariser",
        SHIFT,
        f"({SHIFT}) * (zeta > 0)",
    ),
    "no zeta": ("S4", "b₁ζ", "p.b1 * zeta + ", ""),
    "no b1": ("S4", "by b₁", "p.b1 * zeta", "zeta"),
    "no b2": ("S4", "by b₂", "p.b2 * np.linalg", "np.linalg"),
    "no sigma": ("S4", "power σ", " ** p.sigma", ""),
    "maximum norm in G": ("S4", "", "np.linalg.norm(r)", "abs(r).max()"),
    "no penalty term in H": ("S4", "lacks the penalty", BEND, "0"),
    "penalty term has the wrong sign": ("S4", "wrong sign", BEND, f"-{BEND}"),
    "logistic weights dropped": ("S4", "", "weights[:, None] * B", "B"),
    "undeclared inexact solve": (
        "S4",
        "",
        SOLVE,
        f"{SOLVE} * (1 + 1e-6 * np.cos(np.arange(len(r))))",
    ),
    "Armijo constant 1/2": ("S5", "too large", ARMIJO, "0.5 * alpha * (r @ d[S])"),
    "Armijo constant 0": ("S5", "too small", ARMIJO, "0"),
    "no Armijo search": ("S5", "missing", "alpha > 1e-300", "False"),
    "beta fixed at 0.6": ("S5", "power of β", "alpha *= p.beta", "alpha *= 0.6"),
    "m starts at 1": ("S5", "start", "alpha = 1.0", "alpha = p.beta"),
    "step added to x bar": ("S6", "added", UPDATE, "x_next = x_bar + alpha * d"),
    "sign changes clipped": (
        "S6",
        "set to 0",
        UPDATE,
        f"{UPDATE}\n            x_next[x_next * x < 0] = 0",
    ),
    "zeros move": ("S6", "outside", UPDATE, f"{UPDATE} - 1e-3 * g * ~S"),
}

# name: (declarations, old text, new text, ...)
RIGHT = {
    "plain": ({},),
    "ties stay nonzero, sums reversed, solve by SVD": (
        {},
        *(THRESHOLD, "keep = abs(y) >= threshold"),
        *("return A.T @ slopes", "return A[::-1].T @ slopes[::-1]"),
        *(SOLVE, "np.linalg.lstsq(H + shift * np.eye(len(r)), -r, rcond=0)[0]"),
    ),
    "Gram matrix, erratic mu": (
        {},
        *("(z - b) @ (z - b) / 2", "(v @ (A.T @ A) @ v + b @ b) / 2 - (A.T @ b) @ v"),
        *(
            "float(s @ (g_next - g) / (s @ s))",
            "float(np.sum(A * A)) * 10 ** np.sin(1e3 * float(s[0]))",
        ),
    ),
    "float32": ({"precision": "float32"}, "dtype=np.float64", "dtype=np.float32"),
    "declared inexact solve": (
        {"solve_tolerance": 0.01},
        "(r @ vectors / ",
        "(r * (1 + 0.009 * np.cos(np.arange(len(r)))) @ vectors / ",
    ),
}
