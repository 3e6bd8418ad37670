"""Draw the choice of λ: the coefficients above the held-out loss."""

from collections.abc import Callable
from pathlib import Path
from typing import IO, TYPE_CHECKING

import numpy as np

from .validation import LamCurve

if TYPE_CHECKING:
    from matplotlib.axes import Axes

FORMATS = ("png", "svg", "pdf")
_NAMED = 8


def format_of(picture: Path) -> str:
    return picture.suffix[1:].lower()


def draw(
    file: IO[bytes],
    form: str,
    curve: LamCurve,
    name_of: Callable[[int], str],
    *,
    standardized: bool,
) -> None:
    from matplotlib.figure import Figure  # Slow to import, and seldom needed.

    figure = Figure(figsize=(8, 6.5), layout="constrained")
    top, bottom = figure.subplots(2, sharex=True)
    _draw_coefficients(top, curve, name_of)
    top.set_ylabel("standardised coefficient" if standardized else "coefficient")
    _draw_losses(bottom, curve)
    for axes in (top, bottom):
        axes.axvline(curve.lams[curve.best], color="black", linestyle="--", linewidth=1)
    figure.savefig(file, format=form, dpi=130)


def _draw_coefficients(axes: "Axes", curve: LamCurve, name_of: Callable[[int], str]) -> None:
    from .legend import add_legend

    ever_nonzero = np.unique(np.concatenate([np.flatnonzero(x) for x in curve.path]))
    coefficients = np.array([x[ever_nonzero] for x in curve.path])
    axes.plot(curve.lams, coefficients, color="0.8", linewidth=0.8)

    chosen = coefficients[curve.best]
    nonzeros = int(np.count_nonzero(chosen))
    largest = np.argsort(-abs(chosen))[: min(_NAMED, nonzeros)]
    if nonzeros:
        lines = axes.plot(curve.lams, coefficients[:, largest])
        add_legend(axes, lines, [name_of(int(j)) for j in ever_nonzero[largest]])
    axes.set_title(f"λ ≈ {curve.lams[curve.best]:.4g} is chosen, with {nonzeros} nonzeros")


def _draw_losses(axes: "Axes", curve: LamCurve) -> None:
    losses, errors = curve.losses, curve.errors
    axes.fill_between(curve.lams, losses - errors, losses + errors, alpha=0.25, linewidth=0)
    axes.plot(curve.lams, losses, marker=".")
    axes.set(xscale="log", xlabel="λ", ylabel="held-out loss ± standard error")
    if (losses > errors).all() and losses.max() > 10 * losses.min():
        axes.set_yscale("log")
    axes.invert_xaxis()
