"""Outcomes folded into the six checks, and into the paper's statements."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from ..harness.claim import Conclusion
from ..harness.outcome import Outcome, ratio_text
from .paper import THE_SIX, Statement
from .registry import STATEMENTS, is_part


@dataclass(frozen=True)
class Group:
    """Several claims, on one line."""

    names: tuple[str, ...]
    title: str
    outcomes: list[Outcome]

    @property
    def verdict(self) -> Conclusion:
        """The worst."""
        found = {outcome.verdict for outcome in self.outcomes}
        if "refuted" in found:
            return "refuted"
        return "untested" if "untested" in found else "holds"

    @property
    def ok(self) -> bool:
        return all(outcome.ok for outcome in self.outcomes)

    @property
    def cases(self) -> int:
        """Of the main claim, or its least tried item. They share runs, so a sum would mislead."""
        named = [outcome for outcome in self.outcomes if outcome.id in self.names]
        main = [outcome for outcome in named if not outcome.id.endswith("-attained")]
        items = [outcome for outcome in self.outcomes if outcome.id.endswith(("-i", "-ii", "-iii"))]
        return min(outcome.cases for outcome in main or items or self.outcomes)

    def loosest(self, printed: bool = False) -> str:
        """The least ratio of any part, with our constants or with the paper's."""
        chosen = [o for o in self.outcomes if o.id.endswith("-printed") == printed]
        ratios = [part.ratio for outcome in chosen for part in outcome.parts]
        return ratio_text(min(ratios)) if ratios else ""


def _group(names: Iterable[str], title: str, outcomes: Sequence[Outcome]) -> Group:
    names = tuple(names)
    return Group(names, title, [o for o in outcomes if any(is_part(o.id, n) for n in names)])


def the_six(outcomes: Sequence[Outcome]) -> list[Group]:
    groups = (_group(names, title, outcomes) for title, names in THE_SIX.items())
    return [group for group in groups if group.outcomes]


def by_statement(outcomes: Sequence[Outcome]) -> dict[Statement, Group]:
    groups = {s: _group([s.id], s.title, outcomes) for s in STATEMENTS}
    return {statement: group for statement, group in groups.items() if group.outcomes}


def beside_the_paper(outcomes: Sequence[Outcome]) -> list[Outcome]:
    """The errata, the remarks, and any other claim without a number of the paper's."""
    return [o for o in outcomes if not any(is_part(o.id, s.id) for s in STATEMENTS)]
