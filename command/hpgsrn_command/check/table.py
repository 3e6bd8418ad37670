"""A table of verdicts that stays legible on a narrow terminal."""

from typing import NamedTuple

from ..printing.layout import GAP, folded, padded, page_width, say_with_colour, width_of
from ..printing.streams import say

_NARROWEST_COMMENT = 24
_INDENT = "    "


class Line(NamedTuple):
    name: str
    verdict: str
    cases: str
    ratio: str
    comment: str = ""
    colour: str = ""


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
