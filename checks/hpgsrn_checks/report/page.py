"""Fill the report's template."""

import base64
import io
import platform
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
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
from ..harness.runs.limit import Limit
from ..harness.runs.methods import Method
from ..questions.own_problem import OwnRun, describe
from . import plots

_PACKAGES = ("hpgsrn", "numpy", "scipy", "mpmath", "sympy")
_EXPONENT = re.compile(r"\^(?:\(((?:[^()]|\([^()]*\))*)\)|\{(.*?)\}|(\w))")
"""As in t^q, x^{k+1}, t^(q−2) and t^(1/(2−q))."""
_SUBSCRIPT = re.compile(r"_(min|[A-Za-zτ]̃?)(?![a-z])|_\{(.*?)\}|(?<=[|λ])(min)")
"""As in μ_min, F_S, e_{k+1}, |x|min and λmin."""


def render(
    outcomes: Sequence[Outcome],
    seed: int,
    own: OwnRun | None = None,
    method: Method | None = None,
    about: str = "",
) -> str:
    """The page, with its pictures inside it. `about` names the reader's data or method."""
    statements = by_statement(outcomes)
    templates = Environment(
        loader=PackageLoader(__package__, "."), autoescape=True, undefined=StrictUndefined
    )
    templates.filters |= {
        "tex": _typeset,
        "ratio": ratio_text,
        "statement": _statement_of,
        "subscripts": _with_subscripts,
    }
    return templates.get_template("page.html").render(
        outcomes=outcomes,
        six=the_six(outcomes),
        sections=SECTIONS,
        notation=NOTATION,
        statements=statements,
        proved=[statement for statement in statements if statement.theorems],
        errata=beside_the_paper(outcomes),
        by_argument=BY_ARGUMENT,
        pictures=_Pictures(own, method).beside,
        measured=describe(own.measured) if own else {},
        about=about,
        seed=seed,
        versions={"Python": platform.python_version()} | {p: version(p) for p in _PACKAGES},
    )


@dataclass
class _Pictures:
    own: OwnRun | None
    method: Method | None

    @cached_property
    def run(self) -> Limit:
        return self.own.limit if self.own else plots.default_run(self.method)

    def beside(self, statement_id: str) -> Iterator[tuple[str, str]]:
        """Each picture's caption, and its SVG in base 64."""
        is_about_the_paper = self.own is None and self.method is None
        if is_about_the_paper and statement_id in plots.OF_A_WITNESS:
            witness = plots.OF_A_WITNESS[statement_id]
            yield _caption(witness), _encoded(witness())
        for plot in plots.OF_A_RUN.get(statement_id, ()):
            if not self.run.strides:
                return
            axes = plot(self.run)
            if not axes.lines:
                continue
            caption = _caption(plot)
            if self.own is None:
                caption += " The run is logistic regression on the Wisconsin breast cancer data."
            yield caption, _encoded(axes)


def _caption(plot: Callable[..., Axes]) -> str:
    return " ".join((plot.__doc__ or "").split())


def _typeset(tex: str) -> Markup:
    """MathML, which browsers draw with no script and no download."""
    # They would space | and / as they do a relation, and draw the bar of x̄ too faintly.
    tight = re.sub(r"<mo[^>]*>(&#x0007C;|&#x0002F;)</mo>", r"<mtext>\1</mtext>", convert(tex))
    return Markup(re.sub(r"<mo[^>]*>&#x000AF;</mo>", '<mspace class="bar"/>', tight))


def _with_subscripts(text: str) -> Markup:
    """Text that was written for a terminal, with its exponents raised and its indices lowered."""
    marked = _EXPONENT.sub(r"<sup>\1\2\3</sup>", str(escape(text)))
    return Markup(_SUBSCRIPT.sub(r"<sub>\1\2\3</sub>", marked))


def _statement_of(name: str) -> str:
    return next(statement.id for statement in STATEMENTS if is_part(name, statement.id))


def _encoded(axes: Axes) -> str:
    figure, svg = axes.get_figure(), io.BytesIO()
    assert isinstance(figure, Figure)
    figure.legend(frameon=False, loc="outside upper center", ncols=3, fontsize="small")
    figure.savefig(svg, format="svg", dpi=200, metadata={"Date": None})
    return base64.b64encode(svg.getvalue()).decode()
