"""Wrong ports, and right ones written differently. Each is plain_port.py with an edit or two."""

from pathlib import Path

import numpy as np
from scipy.sparse.linalg import cg

SOURCE = Path(__file__).with_name("plain_port.py").read_text(encoding="utf-8")


def lanczos(H, steps):
    """The least Ritz value."""
    basis = np.cos(np.arange(len(H)))[:, None]
    for _ in range(steps):
        basis = np.linalg.qr(np.column_stack([basis, H @ basis[:, -1]]))[0]
    return np.linalg.eigvalsh(basis.T @ H @ basis)[0]


def whole(size, block=32):
    """The entries that a blocked loop reaches, if it forgets the tail."""
    return np.arange(size) < (size - size % block or size)


def in_order(terms, stride):
    """Sums along the last axis, one term after another, in another order."""
    return np.cumsum(terms[..., np.argsort(np.arange(terms.shape[-1]) % stride)], -1)[..., -1]


def single(A, v):
    return (A.astype(np.float32) @ v.astype(np.float32)).astype(float)


def port(*edits, function="iterate"):
    source = SOURCE
    for old, new in zip(edits[::2], edits[1::2], strict=True):
        assert source.count(old) == 1, old
        source = source.replace(old, new)
    namespace = {
        "cg": cg,
        "lanczos": lanczos,
        "whole": whole,
        "in_order": in_order,
        "single": single,
    }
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
BB = "float(s @ (g_next - g) / (s @ s))"
CLIP = "min(max(mu, p.mu_min), p.mu_max)"
TRIAL = "x_bar = prox(x - g / mu_bar, lam / mu_bar, q)"
SOFTPLUS = "np.logaddexp(0, -b * z)"
GRADIENT = "return A.T @ slopes"
STOP = "if (x_bar == x).all():"
SIGNS = "(np.sign(x) == np.sign(x_bar)).all()"
GRAM = "B.T @ (weights[:, None] * B)"
ZETA = "zeta = max(-values[0], 0)"
STATE = "mu, stable = 1.0, 0"
LOCAL = "keep = abs(y) > 1.05 * (2 - q) / (1 - q) * (weight * q * (1 - q)) ** (1 / (2 - q))"

# name: (the rule, a word of the expected explanation, old text, new text)
WRONG = {
    "mu not clipped": ("S1", "range", CLIP, "max(mu, 1e-20)"),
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
    "waits for four steps (departure 2)": ("S3", "both", "stable >= 1", "stable >= 4"),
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


def screening(kept):
    """Only the support and these columns may be nonzero in x̄, once n is over 1000."""
    screened = f"{TRIAL}\n            x_bar *= (x != 0) | ({kept}) | (len(x) <= 1000)"
    remember = "g_old, x, g, mu = g, x_next"
    return TRIAL, screened, STATE, f"{STATE}; g_old = None", "x, g, mu = x_next", remember


def by_cg(options):
    solve = f"cg(H + shift * np.eye(len(r)), -r, {options})[0] if len(r) >= 500 else {SOLVE}"
    return SOLVE, solve


def softplus_cut(at):
    return SOFTPLUS, f"np.where(-b * z > {at}, -b * z, {SOFTPLUS})"


# name: (the design that is meant to catch it, then as in WRONG)
SUBTLE = {
    "inverted quotient": ("tiny", "S1", "inverted", BB, f"1 / ({BB} or 1)"),
    "the other quotient": (
        *("tiny", "S1", "Section 5"),
        *(BB, "float((g_next - g) @ (g_next - g) / (s @ (g_next - g)))"),
    ),
    "mu carried over": ("tiny", "S1", "Section 5", BB, "mu_bar"),
    "first mu from the data": ("chain", "S1", "Section 5", STATE, "mu, stable = np.sum(A * A), 0"),
    "constant mu ignored": ("bold", "S1", "constant", "constant or mu", "mu"),
    "no mu_max": ("tinier", "S1", "range", CLIP, "max(mu, p.mu_min)"),
    "no mu_min": ("zero-column", "S1", "range", CLIP, "min(mu + 1e-300, p.mu_max)"),
    "threshold 1% high": ("threshold", "prox", "should stay", THRESHOLD, f"{THRESHOLD} * 1.01"),
    "threshold 0.1% low": ("threshold", "prox", "", THRESHOLD, f"{THRESHOLD} * 0.999"),
    "threshold to 8 digits": (
        "threshold-close",
        "prox",
        "",
        THRESHOLD,
        f"{THRESHOLD} * (1 + 1e-8)",
    ),
    "flushed under 1e-6": (
        "tiny",
        "prox",
        "",
        "x_next = x_bar",
        "x_next = x_bar * (abs(x_bar) > 1e-6)",
    ),
    "flushed under 1e-11": ("tinier", "S2", "cut short", ROOT, f"{ROOT} * (t > 1e-11)"),
    "root to an absolute 1e-14": (
        *("tinier", "prox", "almost"),
        *("(t >= before).all()", "(before - t < 1e-14).all()"),
    ),
    "screened on the last gradient": (
        *("chain", "prox", "should enter"),
        *screening("k == 0 or abs(g_old) > 1e-3 * lam"),
    ),
    "screened after ten steps": ("chain", "prox", "should enter", *screening("k < 10")),
    "screened after a Newton step": (
        *("late-columns", "prox", "should enter"),
        *screening("stable == 0"),
    ),
    "at most 30 columns enter": (
        *("late-columns", "prox", "should enter"),
        *screening("abs(g) >= np.sort(abs(g))[-30:][0]"),
    ),
    "tail rows dropped": (
        "sign-enters",
        "prox",
        "",
        GRADIENT,
        "return A.T @ (slopes * whole(len(b)))",
    ),
    "tail rows dropped, blocks of 1024": (
        *("1031-by-5", "prox", ""),
        *(GRADIENT, "return A.T @ (slopes * whole(len(b), 1024))"),
    ),
    "tail columns dropped": ("37-by-67", "prox", "", GRADIENT, f"{GRADIENT} * whole(len(v))"),
    "A held in float32": ("67-by-37", "prox", "almost", STATE, f"{STATE}; A = 1.0 * A.astype('f')"),
    "sigmoid cut at 20": (
        *("search-", "prox", "almost"),
        *("np.exp(b * z)", "np.exp(np.clip(b * z, -20, 20))"),
    ),
    "softplus cut at 10": ("search-", "search", "", *softplus_cut(10)),
    "softplus cut at 20": ("search-", "search", "", *softplus_cut(20)),
    "softplus overflows": ("large-margins", "", "", SOFTPLUS, "np.log1p(np.exp(-b * z))"),
    "search forgives 1e-9": ("search-rejects", "search", "", ACCEPT, f"{ACCEPT} + 1e-9"),
    "decrease times mu": ("search-accepts", "search", "", ACCEPT, f"mu_bar * {ACCEPT}"),
    "decrease in the maximum norm": (
        *("search-rejects", "search", ""),
        *("np.linalg.norm(x_bar - x)", "abs(x_bar - x).max()"),
    ),
    "nonmonotone search": (
        *("overshoot", "search", "raises"),
        *("<= F(x) - p.alpha", "<= max(F(x), F(np.array(x0))) - p.alpha"),
    ),
    "at most 20 trials": ("tinier", "search", "", "range(400)", "range(20)"),
    "alpha written in": ("large-alpha", "search", "", "p.alpha / 2", "1e-8 / 2"),
    "epsilon 1e-5": ("almost-stop", "S2", "", STOP, "if mu_bar * abs(x_bar - x).max() <= 1e-5:"),
    "stop without mu": ("tiny", "S2", "", STOP, "if abs(x_bar - x).max() <= 1e-6:"),
    "ten steps at most": ("chain", "S2", "", "in count()", "in range(11)"),
    **{
        f"{ratio} for 1/2": ("switch-", "S3", "", "omega(x_bar) / 2", f"omega(x_bar) * {ratio}")
        for ratio in (0.3, 0.495, 0.505, 0.65)
    },
    "mu for mu bar in omega": ("switch-", "S3", "", "return mu_bar + lam", "return mu + lam"),
    "one entry for both omegas": (
        *("switch-", "S3", ""),
        *("abs(v[v != 0]).min()", "abs(v[x != 0])[abs(x[x != 0]).argmin()]"),
    ),
    "signs counted": ("sign-swaps", "S3", "", SIGNS, "np.sign(x).sum() == np.sign(x_bar).sum()"),
    "entries may leave unnoticed": (
        "sign-leaves",
        "S3",
        "",
        SIGNS,
        "x_bar.any() and (x * x_bar > 0)[x_bar != 0].all()",
    ),
    "no large Newton step": (
        "large-",
        "S3",
        "both",
        "stable >= 1",
        "stable >= 1 and sum(x != 0) < 500",
    ),
    "Lanczos cut short": (
        *("large-indefinite", "S4", "Lanczos"),
        *(ZETA, "zeta = max(-(lanczos(H, 40) if len(H) > 500 else values[0]), 0)"),
    ),
    "large zeta 1% high": (
        *("large-indefinite", "S4", "another shift"),
        *(ZETA, f"{ZETA} * (1.01 if len(H) > 500 else 1)"),
    ),
    "large zeta not clipped at 0": (
        *("large-definite", "S4", "another shift"),
        *(ZETA, "zeta = abs(values[0]) if len(H) > 500 else max(-values[0], 0)"),
    ),
    "CG stopped at 1e-4": ("large-indefinite", "S4", "cut short", *by_cg("rtol=1e-4")),
    "CG stopped after 100": ("large-indefinite", "S4", "cut short", *by_cg("rtol=0, maxiter=100")),
    "tail rows dropped from H": (
        *("large-indefinite", "S4", ""),
        *("weights[:, None] * B", "(weights * whole(len(b)))[:, None] * B"),
    ),
    "H kept while the support lasts": (
        *("large-definite", "S4", ""),
        *(
            "values, vectors = np.linalg.eigh(H)",
            "H = last = last if stable > 1 else H\n            values, vectors = np.linalg.eigh(H)",
        ),
        *(STATE, f"{STATE}; last = 0"),
        *("x_next = x_bar", "x_next, stable = x_bar, 0"),
    ),
    "columns cached by their number": (
        *("same-size", "S4", ""),
        *("u, B = x[S], A[:, S]", "u, B = x[S], B if B.shape[1] == S.sum() else A[:, S]"),
        *(STATE, f"{STATE}; B = A[:, :0]"),
    ),
    "no zeta if G is definite without it": (
        *("barely-indefinite", "S4", "b₁ζ"),
        *(ZETA, f"{ZETA} * (-values[0] > p.b2 * (r @ r) ** (p.sigma / 2))"),
    ),
    "b1 is 1": ("indefinite", "S4", "", "p.b1 * zeta", "(1 + (p.b1 - 1) * (p.b1 > 1.001)) * zeta"),
    "1e-10 added to G": ("all-damping", "S4", "another shift", SHIFT, f"{SHIFT} + 1e-10"),
    "sigma written in": ("other-shift", "S4", "", "** p.sigma", "** 0.5"),
    "rho 10% high": ("armijo-accepts", "S5", "rejected", ARMIJO, f"1.1 * {ARMIJO}"),
    "rho 10% low": ("armijo-rejects", "S5", "too small", ARMIJO, f"0.9 * {ARMIJO}"),
    "rho written in": ("large-rho", "S5", "too small", "p.rho", "1e-4"),
    "no alpha in the decrease": ("armijo-accepts", "S5", "", ARMIJO, "p.rho * (r @ d[S])"),
    "at most 20 reductions": ("long-armijo", "S5", "", "alpha > 1e-300", "alpha > p.beta**19.5"),
}
FAULTS = {name: ("", *entry) for name, entry in WRONG.items()} | SUBTLE
NEEDS_LOGISTIC = {
    "logistic weights dropped",
    *(name for name in SUBTLE if name[:4] in ("soft", "sigm")),
}
# Under Section 5's settings these are right, or their fault is out of reach.
NEEDS_OTHER_SETTINGS = {
    "constant mu ignored",
    "at most 20 reductions",
    *(name for name in SUBTLE if name.endswith("written in")),
}

# name: (declarations, old text, new text, ...)
RIGHT = {
    "plain": ({},),
    "ties stay nonzero, sums reversed, solve by SVD": (
        {},
        *(THRESHOLD, "keep = abs(y) >= threshold"),
        *(GRADIENT, "return A[::-1].T @ slopes[::-1]"),
        *(SOLVE, "np.linalg.lstsq(H + shift * np.eye(len(r)), -r, rcond=0)[0]"),
    ),
    "Gram matrix, erratic mu": (
        {},
        *("(z - b) @ (z - b) / 2", "(v @ (A.T @ A) @ v + b @ b) / 2 - (A.T @ b) @ v"),
        *(BB, "float(np.sum(A * A)) * 10 ** np.sin(1e3 * float(s[0]))"),
    ),
    "Gram matrix, mu from As, guarded": (
        {},
        *("(z - b) @ (z - b) / 2", "(v @ (A.T @ (A @ v)) + b @ b) / 2 - (A.T @ b) @ v"),
        *("return A.T @ slopes,", "return A.T @ slopes if logistic else A.T @ z - A.T @ b,"),
        *(BB, f"({BB} if logistic else float(np.sum((A @ s) ** 2) / (s @ s))) or 1"),
    ),
    "sums one by one, CG to the end, stop at epsilon": (
        {},
        *(GRADIENT, "return in_order(A.T * slopes, 4)"),
        *("z = A @ v\n        loss", "z = in_order(A * v, 8)\n        loss"),
        *(STOP, "if mu_bar * abs(x_bar - x).max() <= 1e-6:"),
        *by_cg("rtol=1e-13"),
    ),
    "Ax updated along d, prox by comparing values": (
        {},
        *("z = A @ v\n        wrong", "z = A @ v if moved is None else moved\n        wrong"),
        *(STATE, f"{STATE}; moved = None"),
        *(
            UPDATE,
            "x_next, moved = x + alpha * d, (A @ x if moved is None else moved) + alpha * (A @ d)",
        ),
        *("x_next = x_bar", "x_next, moved = x_bar, None"),
        *(THRESHOLD, f"{THRESHOLD} * (1 - 1e-7)"),
        *(ROOT, f"{ROOT} * ((t - size) ** 2 / 2 + weight * t**q < size**2 / 2)"),
    ),
    "declared bound on zeta, and CG": (
        {"solve_tolerance": 1e-6, "zeta": "upper-bound", "inexact_from": 500},
        *(ZETA, f"zeta = -{BEND}.min() if len(r) >= 500 else max(-values[0], 0)"),
        *by_cg("rtol=1e-6"),
    ),
    "float32": ({"precision": "float32"}, "dtype=np.float64", "dtype=np.float32"),
    "products in float32": (
        {"precision": "float32"},
        *("z = A @ v\n        loss", "z = single(A, v)\n        loss"),
        *("z = A @ v\n        wrong", "z = single(A, v)\n        wrong"),
        *(GRADIENT, "return single(A.T, slopes)"),
    ),
    "declared inexact solve": (
        {"solve_tolerance": 0.01},
        "(r @ vectors / ",
        "(r * (1 + 0.009 * np.cos(np.arange(len(r)))) @ vectors / ",
    ),
}
OWN_MU = "Gram matrix, erratic mu"
KEEPS_SECTION_5_MU = [name for name in RIGHT if name != OWN_MU]
