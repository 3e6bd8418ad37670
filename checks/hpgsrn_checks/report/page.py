"""Fill the report's template."""

import base64
import io
import platform
import re
from collections.abc import Iterator, Sequence
from functools import cache
from importlib.metadata import version

from jinja2 import Environment, PackageLoader, StrictUndefined
from latex2mathml.converter import convert
from markupsafe import Markup, escape
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..claims.errata import BY_ARGUMENT
from ..claims.paper import NOTATION, SECTIONS
from ..claims.registry import STATEMENTS, is_part
from ..claims.summary import beside_the_paper, by_statement, the_six
from ..harness.outcome import Outcome, ratio_text
from ..harness.runs.methods import Method
from ..questions.own_problem import OwnRun, describe
from . import run_plots, witness_plots

_PACKAGES = ("hpgsrn", "numpy", "scipy", "mpmath", "sympy")


def render(
    outcomes: Sequence[Outcome],
    seed: int,
    own: OwnRun | None = None,
    method: Method | None = None,
    about: str = "",
) -> str:
    """The page, with its pictures inside it. `about` names the reader's data or method."""
    limit = cache(lambda: own.limit if own else run_plots.default_run(method))

    def pictures(id: str) -> Iterator[tuple[str, str]]:
        if not (own or method) and (witness := witness_plots.PLOTS.get(id)):
            yield witness.__doc__ or "", _encoded(witness())
        for plot in run_plots.PLOTS.get(id, ()):
            if limit().strides and (axes := plot(limit())).lines:
                origin = "" if own else " Logistic regression on the Wisconsin breast cancer data."
                yield f"{plot.__doc__}{origin}", _encoded(axes)

    templates = Environment(
        loader=PackageLoader(__package__, "."), autoescape=True, undefined=StrictUndefined
    )
    templates.filters |= {"tex": _typeset, "ratio": ratio_text, "statement": _statement_of}
    templates.filters["subscripts"] = _with_subscripts
    return templates.get_template("page.html").render(
        outcomes=outcomes,
        six=the_six(outcomes),
        sections=SECTIONS,
        notation=NOTATION,
        statements=by_statement(outcomes),
        errata=beside_the_paper(outcomes),
        by_argument=BY_ARGUMENT,
        pictures=pictures,
        measured=describe(own.measured) if own else {},
        about=about,
        seed=seed,
        versions={"Python": platform.python_version()} | {p: version(p) for p in _PACKAGES},
    )


def _typeset(tex: str) -> Markup:
    """MathML, which browsers draw with no script and no download."""
    # They would space | and / as they do a relation, and draw the bar of x̄ too faintly.
    tight = re.sub(r"<mo[^>]*>(&#x0007C;|&#x0002F;)</mo>", r"<mtext>\1</mtext>", convert(tex))
    return Markup(re.sub(r"<mo[^>]*>&#x000AF;</mo>", '<mspace class="bar"/>', tight))


def _with_subscripts(text: str) -> Markup:
    """A part's name, which is written for a terminal."""
    marked = re.sub(
        r"\^(?:\(((?:[^()]|\([^()]*\))*)\)|(\w))", r"<sup>\1\2</sup>", str(escape(text))
    )
    marked = re.sub(r"_(min|[A-Za-zτ]̃?)(?![a-z])|(?<=[|λ])(min)", r"<sub>\1\2</sub>", marked)
    return Markup(marked)


def _statement_of(name: str) -> str:
    return next(statement.id for statement in STATEMENTS if is_part(name, statement.id))


def _encoded(axes: Axes) -> str:
    figure, svg = axes.get_figure(), io.BytesIO()
    assert isinstance(figure, Figure)
    figure.legend(frameon=False, loc="outside upper center", ncols=3, fontsize="small")
    figure.savefig(svg, format="svg", dpi=200, metadata={"Date": None})
    return base64.b64encode(svg.getvalue()).decode()
