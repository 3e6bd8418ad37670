"""Choose λ by cross-validation, and draw the choice."""

from collections.abc import Callable
from typing import IO, Any

import numpy as np

import hpgsrn
import hpgsrn_fast
from hpgsrn.numerics.arithmetic import Array

from ..printing.progress import progress_bar
from ..printing.streams import note

_NAMED = 8


def cross_validated(problem: hpgsrn.Problem, folds: int) -> tuple[dict[str, Any], list[Array]]:
    """The JSON field `cv`, and for each of its values of λ the solution on all the rows."""
    with progress_bar("cross-validating") as advance:
        found = hpgsrn_fast.cross_validate(problem, folds, callback=advance)
    losses = found.losses[:, ~np.isnan(found.losses[0])]
    if (used := losses.shape[1]) < folds:
        note(f"only {used} of the {folds} folds have both classes to train on")
    if found.best == len(found.lams) - 1:
        note("the smallest lam tried is the best, so this data calls for little or no penalty")
    curve = {
        "folds": used,
        "lams": [float(lam) for lam in found.lams],
        "losses": losses.mean(axis=1).tolist(),
        "errors": (losses.std(axis=1) / np.sqrt(max(used - 1, 1))).tolist(),
        "nonzeros": [int(np.count_nonzero(result.x)) for result in found.path],
        "best": int(found.best),
    }
    return curve, [result.x for result in found.path]


def draw(
    file: IO[bytes],
    form: str,
    curve: dict[str, Any],
    path: list[Array],
    name_of: Callable[[int], str],
    *,
    standardized: bool,
) -> None:
    """The coefficients above the held-out loss, both against λ."""
    from matplotlib.figure import Figure  # Slow to import, and seldom needed.

    lams, losses, errors = (np.array(curve[key]) for key in ("lams", "losses", "errors"))
    best = curve["best"]
    figure = Figure(figsize=(8, 6.5), layout="constrained")
    top, bottom = figure.subplots(2, sharex=True)

    entered = np.unique(np.concatenate([np.flatnonzero(x) for x in path]))
    rows = np.array([x[entered] for x in path])
    ranked = np.argsort(-abs(rows[best]))[: min(_NAMED, curve["nonzeros"][best])]
    top.plot(lams, rows, color="0.8", linewidth=0.8)
    named = [top.plot(lams, rows[:, j])[0] for j in ranked]
    if named:
        # The space keeps Matplotlib 3.9 from hiding a name that starts with an underscore.
        names = [" " + name_of(int(entered[j]))[:28].replace("$", r"\$") for j in ranked]
        top.legend(named, names, title="largest", loc="upper left", bbox_to_anchor=(1, 1))
    top.set_ylabel("standardised " * standardized + "coefficient")
    top.set_title(f"λ = {lams[best]:.4g} is chosen, with {curve['nonzeros'][best]} nonzeros")

    bottom.fill_between(lams, losses - errors, losses + errors, alpha=0.25, linewidth=0)
    bottom.plot(lams, losses, marker=".")
    bottom.set(xscale="log", xlabel="λ", ylabel="held-out loss ± standard error")
    if (losses > errors).all() and losses.max() > 10 * losses.min():
        bottom.set_yscale("log")
    bottom.invert_xaxis()
    for axes in (top, bottom):
        axes.axvline(lams[best], color="black", linestyle="--", linewidth=1)
    figure.savefig(file, format=form, dpi=130)
