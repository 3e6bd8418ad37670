"""The outcomes of `hpgsrn check`, as tables that stay legible on a narrow terminal."""

from collections import Counter
from typing import Any, NamedTuple

from hpgsrn_checks.claims.summary import Group, beside_the_paper, by_statement, the_six
from hpgsrn_checks.harness.outcome import Outcome
from hpgsrn_checks.questions.own_problem import describe

from ..printing.layout import GAP, folded, padded, page_width, say_pairs, say_with_colour, width_of
from ..printing.streams import say

_VERDICTS = {
    "holds": "No case contradicts the claim. That is evidence, and not a proof.",
    "refuted": "A counterexample was found. That is expected of an erratum, which states a "
    "mistake as the paper prints it.",
    "untested": "Too few cases could be judged.",
}
_CASES = "How many examples met the claim's hypotheses."
_SYMBOLIC = 'A claim marked "symbolic" is proved by computer algebra.'
_RATIO = (
    "The largest left side / right side seen in an inequality, so 1 means that its bound is "
    "reached. A line with several inequalities shows the least of their ratios."
)
_MORE = "--parts lists every inequality. --claim ID shows one claim in full, with an example."
_NARROWEST_COMMENT = 24
_INDENT = "    "
_VERBATIM = "    "
"""Lines that are indented this far hold code or numbers, which folding would spoil."""


class Line(NamedTuple):
    name: str
    verdict: str
    cases: str
    ratio: str
    comment: str = ""
    colour: str = ""


def print_outcomes(
    outcomes: list[Outcome],
    failed: list[Outcome],
    measured: dict[str, Any] | None,
    *,
    in_detail: bool,
    with_parts: bool,
) -> None:
    if in_detail:
        print_table("claim", [_row(_alone(outcome), failed) for outcome in outcomes])
    else:
        _print_overview(outcomes, failed)
    for outcome in outcomes:
        if in_detail or outcome in failed:
            _print_details(outcome.explain())
        elif with_parts:
            _print_details("\n  ".join([outcome.headline, *outcome.counts()]))
    if measured:
        say_pairs(describe(measured), least_width=14)
        say()

    counts = Counter(outcome.verdict for outcome in outcomes)
    ending = f"{len(failed)} NOT as expected." if failed else "All as expected."
    tally = f"{counts['holds']} hold, {counts['refuted']} refuted, {counts['untested']} untested."
    say(folded(f"{tally} {ending}"))
    say()
    _print_legend(outcomes)
    if not (in_detail or with_parts):
        say(folded(_MORE))


def _print_overview(outcomes: list[Outcome], failed: list[Outcome]) -> None:
    six = [_row(group, failed) for group in the_six(outcomes)]
    print_table("the six checks", [row._replace(name=row.comment, comment=row.name) for row in six])
    print_table("the paper", [_row(group, failed) for group in by_statement(outcomes).values()])
    others = [_row(_alone(outcome), failed) for outcome in beside_the_paper(outcomes)]
    print_table("errata and remarks", others)


def _alone(outcome: Outcome) -> Group:
    return Group((outcome.id,), outcome.title, [outcome])


def _row(group: Group, failed: list[Outcome]) -> Line:
    is_proved = all(outcome.claim.source.symbolic for outcome in group.outcomes)
    cases = "symbolic" if is_proved else f"{group.cases:,}"
    ratio = ""
    if group.verdict != "refuted":
        ratio = group.loosest() or group.loosest(printed=True)
    colour = ""
    if any(outcome in failed for outcome in group.outcomes):
        colour = "red"
    elif group.ok:
        colour = "green"
    return Line(", ".join(group.names), group.verdict, cases, ratio, group.title, colour)


def _print_details(text: str) -> None:
    for line in text.splitlines():
        say(line if line.startswith(_VERBATIM) else folded(line, later=_VERBATIM))
    say()


def _print_legend(outcomes: list[Outcome]) -> None:
    found = {outcome.verdict for outcome in outcomes}
    legend: dict[str, str] = {
        verdict: meaning for verdict, meaning in _VERDICTS.items() if verdict in found
    }
    has_symbolic = any(outcome.claim.source.symbolic for outcome in outcomes)
    legend["cases"] = f"{_CASES} {_SYMBOLIC}" if has_symbolic else _CASES
    legend["ratio"] = _RATIO
    say_pairs(legend, least_width=10)


def print_table(heading: str, rows: list[Line]) -> None:
    """A comment goes beside its row if there is room, and otherwise below it."""
    if not rows:
        return
    rows = [Line(heading, "verdict", "cases", "ratio"), *rows]
    figures = _aligned_figures(rows)
    room_for_names = page_width() - width_of(figures[0])
    name_width = min(max(width_of(row.name) for row in rows), room_for_names)
    comments_fit = room_for_names - name_width - len(GAP) >= _NARROWEST_COMMENT

    for row, its_figures in zip(rows, figures, strict=True):
        name = row.name
        if width_of(name) > name_width:
            say(folded(name))
            name = ""
        line = padded(name, name_width) + its_figures
        if comments_fit:
            text = folded(row.comment, line + GAP, padded("", width_of(line + GAP)))
        elif row.comment:
            text = line.rstrip() + "\n" + folded(row.comment, _INDENT, _INDENT)
        else:
            text = line.rstrip()
        say_with_colour(text, GAP + row.verdict, row.colour)
    say()


def _aligned_figures(rows: list[Line]) -> list[str]:
    """The verdict, the cases and the ratio of each row, all of one width."""
    verdict_width = max(width_of(row.verdict) for row in rows)
    cases_width = max(width_of(row.cases) for row in rows)
    ratio_width = max(width_of(row.ratio) for row in rows)
    return [
        GAP
        + padded(row.verdict, verdict_width)
        + GAP
        + padded(row.cases, cases_width, on_the_left=True)
        + GAP
        + padded(row.ratio, ratio_width, on_the_left=True)
        for row in rows
    ]
