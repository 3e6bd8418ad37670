"""A fit, written for people and as the coefficient CSV."""

import csv
import re
from typing import Any, TextIO

from hpgsrn_readers.responses import label_text

from ..printing.layout import say_pairs
from ..printing.streams import say

_INTERCEPT = "(intercept)"
_SHOWN = 20
_ADVICE = {
    "iteration-limit": "raise --max-iterations, or give --standardize",
    "stalled": "rounding errors hide any further progress; try a larger --tol, or --solver fast "
    "without --tol",
    "non-finite": "a value overflowed; rescale the data",
    "interrupted": "this is the best point so far",
    "not-converged": "the solver said that it converged, but its x misses the tolerance",
    "invalid": "the solver returned no usable x",
}
_BEFORE_A_FORMULA = re.compile(r'^(?=[\t\r])|(?:^|(?<=[;\t\r\n]))(?=[ "]*[-=+@])')
"""A spreadsheet may split a name at a semicolon, tab or line end, and would run what follows."""


def write_csv(file: TextIO, coefficients: dict[str, float], intercept: float | None) -> None:
    writer = csv.writer(file)
    writer.writerow(["column", "coefficient"])
    if intercept is not None:
        writer.writerow([_INTERCEPT, intercept])
    for name, value in coefficients.items():
        writer.writerow([_BEFORE_A_FORMULA.sub("'", name), value])


def print_summary(
    summary: dict[str, Any], ranking: list[str], *, has_intercept: bool, standardized: bool
) -> None:
    lines = _on_the_run(summary) | _on_the_fit(summary)
    if proof := summary["certificate"]:
        lines["certificate"] = _proof_in_words(proof, standardized)
    say_pairs(lines, least_width=12)
    ranked = {name: summary["coefficients"][name] for name in ranking}
    heading = "column, largest standardised effect first" if standardized else "column"
    _print_coefficients(ranked, summary["intercept"] if has_intercept else None, heading)


def _on_the_run(summary: dict[str, Any]) -> dict[str, str]:
    status, objective = summary["status"], summary["objective"]
    rows, columns = summary["shape"]
    # The problem is not convex, so even a rounded λ can lead to another minimiser.
    lam = repr(summary["lam"]).removesuffix(".0")
    return {
        "status": f"{status}: {_ADVICE[status]}" if status in _ADVICE else status,
        "problem": f"{rows} rows x {columns} columns, lam = {lam}, q = {summary['q']:g}",
        "objective": f"{objective:.6f}" if objective >= 1 else f"{objective:.7g}",
        "nonzeros": str(summary["nonzeros"]),
        "steps": f"{summary['iterations']}, with {summary['newton_steps']} Newton steps",
        "residual": f"{summary['residual']:.2e} (0 when no step would move the fit)",
        "seconds": f"{summary['seconds']:.2f}",
    }


def _on_the_fit(summary: dict[str, Any]) -> dict[str, str]:
    lines = {}
    if summary["r2"] is not None:
        lines["R²"] = f"{summary['r2']:.4f} on the rows fitted"
    if summary["accuracy"] is not None:
        lines["accuracy"] = f"{summary['accuracy']:.4f} on the rows fitted"
    if labels := summary["labels"]:
        positive, negative = label_text(labels["+1"]), label_text(labels["-1"])
        lines["labels"] = (
            f"{positive} is +1 and {negative} is -1, so positive coefficients favour {positive}"
        )
    if cv := summary["cv"]:
        loss, error = cv["losses"][cv["best"]], cv["errors"][cv["best"]]
        lines["held out"] = (
            f"mean loss {loss:.5g} ± {error:.3g} over {cv['folds']} folds, the least among "
            f"{len(cv['lams'])} values of lam; {cv['losses'][0]:.5g} with no column"
        )
        options = f"--lam {summary['lam']!r} --solver {summary['solver']}"
        lines["to refit"] = f"give {options} in place of --cv"
    return lines


def _proof_in_words(proof: dict[str, Any], standardized: bool) -> str:
    if not proof["ok"]:
        return f"NOT proved: {proof['reason']}"
    if proof["lambda_min"] is None:
        return "proved: 0 is a strict local minimiser, as it is of every such problem"
    # The factors exceed the rounding of the digits shown, so that the bounds stay true.
    radius, curvature = 1.06 * proof["radius"], 0.994 * proof["lambda_min"]
    units = ", in standardised units" if standardized else ""
    return (
        f"proved: a strict local minimiser with these signs is within {radius:.2g}, "
        f"with curvature at least {curvature:.3g}{units}"
    )


def _print_coefficients(
    coefficients: dict[str, float], intercept: float | None, heading: str
) -> None:
    largest = list(coefficients)[:_SHOWN]
    if largest or intercept is not None:
        say(f"\n{'coefficient':>13}  {heading}")
    if intercept is not None:
        say(f"{intercept:>13.6g}  {_INTERCEPT}")
    for name in largest:
        shown = name if name.isprintable() else repr(name)
        say(f"{coefficients[name]:>13.6g}  {shown}")
    if len(coefficients) > _SHOWN:
        say(f"and {len(coefficients) - _SHOWN} smaller ones; --output writes them all")
