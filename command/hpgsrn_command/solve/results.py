"""A fit, written for people and as the coefficient CSV."""

import csv
from typing import Any, TextIO

from ..printing.layout import say_pairs
from ..printing.streams import say

_INTERCEPT = "(intercept)"
_SHOWN = 20
_ADVICE = {
    "iteration-limit": "raise --max-iterations, or give --standardize",
    "stalled": "no further step can be resolved; try a larger --tol, or --solver fast with none",
    "non-finite": "a value overflowed; rescale the data",
    "interrupted": "this is the best iterate so far",
}


def write_csv(file: TextIO, coefficients: dict[str, float], intercept: float | None) -> None:
    writer = csv.writer(file)
    writer.writerow(["column", "coefficient"])
    if intercept is not None:
        writer.writerow([_INTERCEPT, intercept])
    for name, value in coefficients.items():
        # A spreadsheet would run a name that starts like a formula.
        is_formula = name.startswith(("=", "+", "-", "@", "\t", "\r"))
        writer.writerow(["'" * is_formula + name, value])


def print_summary(summary: dict[str, Any], *, has_intercept: bool, standardized: bool) -> None:
    status, coefficients = summary["status"], summary["coefficients"]
    lines = {
        "status": f"{status}: {_ADVICE[status]}" if status in _ADVICE else status,
        "problem": "{} x {}, lam = {lam:.6g}, q = {q:g}".format(*summary["shape"], **summary),
        "objective": f"{summary['objective']:{'.6f' if summary['objective'] >= 1 else '.7g'}}",
        "nonzeros": str(summary["nonzeros"]),
        "iterations": "{iterations}, with {newton_steps} Newton steps".format(**summary),
        "residual": f"{summary['residual']:.2e}",
        "seconds": f"{summary['seconds']:.2f}",
    }
    if summary["r2"] is not None:
        lines["R²"] = f"{summary['r2']:.4f} on the rows fitted"
    if summary["accuracy"] is not None:
        lines["accuracy"] = f"{summary['accuracy']:.4f} on the rows fitted"
    if cv := summary["cv"]:
        loss, error = cv["losses"][cv["best"]], cv["errors"][cv["best"]]
        lines["held out"] = (
            f"loss {loss:.5g} ± {error:.3g} a sample over {cv['folds']} folds, the least of "
            f"{len(cv['lams'])} values of lam; {cv['losses'][0]:.5g} at the largest"
        )
    if proof := summary["certificate"]:
        lines["certificate"] = _in_words(proof, standardized)
    say_pairs(lines, least_width=12)
    largest = sorted(coefficients, key=lambda name: -abs(coefficients[name]))[:_SHOWN]
    if largest or has_intercept:
        say(f"\n{'coefficient':>13}  column")
    if has_intercept:
        say(f"{summary['intercept']:>13.6g}  {_INTERCEPT}")
    for name in largest:
        say(f"{coefficients[name]:>13.6g}  {name if name.isprintable() else ascii(name)}")
    if len(coefficients) > _SHOWN:
        say(f"and {len(coefficients) - _SHOWN} smaller ones; --output writes them all")


def _in_words(proof: dict[str, Any], standardized: bool) -> str:
    if not proof["ok"]:
        return f"NOT proved: {proof['reason']}"
    if proof["lambda_min"] is None:
        return "proved: 0 is a strict local minimiser, as it is of every such problem"
    # The factors exceed the rounding of the digits shown, so that the bounds stay true.
    radius, curvature = 1.06 * proof["radius"], 0.994 * proof["lambda_min"]
    return (
        f"proved: a strict local minimiser with these signs is within {radius:.2g}, "
        f"with curvature at least {curvature:.3g}" + ", in standardised units" * standardized
    )
