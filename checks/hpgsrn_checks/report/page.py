"""Fill the report's template."""

import base64
import io
import platform
from collections.abc import Sequence
from importlib.metadata import version

from jinja2 import Environment, PackageLoader, StrictUndefined
from matplotlib.figure import Figure

from ..claims.errata import BY_ARGUMENT
from ..harness.outcome import Outcome
from .plots import PLOTS

_PACKAGES = ("hpgsrn", "numpy", "scipy", "mpmath", "sympy", "hypothesis")


def render(outcomes: Sequence[Outcome], seed: int, data: str = "") -> str:
    """The page, with its pictures inside it. `data` names the user's data, if that was checked."""
    templates = Environment(
        loader=PackageLoader(__package__, "."), autoescape=True, undefined=StrictUndefined
    )
    return templates.get_template("page.html").render(
        claims=[outcome for outcome in outcomes if outcome.claim.expected == "holds"],
        errata=[outcome for outcome in outcomes if outcome.claim.expected == "refuted"],
        by_argument=BY_ARGUMENT,
        pictures=[(plot.__doc__, _encoded(plot())) for plot in PLOTS],
        seed=seed,
        data=data,
        versions={"Python": platform.python_version()} | {p: version(p) for p in _PACKAGES},
    )


def _encoded(figure: Figure) -> str:
    svg = io.BytesIO()
    figure.savefig(svg, format="svg", metadata={"Date": None})
    return base64.b64encode(svg.getvalue()).decode()
