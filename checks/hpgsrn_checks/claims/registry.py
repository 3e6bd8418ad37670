"""The registry that pytest, `hpgsrn check` and the report read. docs/claims.md explains it."""

import difflib
import re
from collections.abc import Iterable
from dataclasses import replace

from hpgsrn import InputError

from ..harness.claim import REGISTERED, Claim
from . import errata, section_2, section_3, section_4  # noqa: F401 (they register their claims)
from .paper import statements_of

_FORMER_IDS = {"erratum-2-stopping": "remark-stopping-rule", "erratum-3-tie": "remark-prox-tie"}


STATEMENTS = statements_of(REGISTERED.values())


def is_part(id: str, name: str) -> bool:
    return f"{id}-".startswith(f"{name}-")


def _place_in_paper(id: str) -> tuple[int, int, bool, str]:
    """After the paper's statements come the errata by number, and then any other id."""
    is_supplement = id.endswith(("-algebra", "-attained"))
    for place, statement in enumerate(STATEMENTS):
        if is_part(id, statement.id):
            return 0, place, is_supplement, id
    if erratum := re.match(r"erratum-(\d+)", id):
        return 1, int(erratum[1]), is_supplement, id
    return 2, 0, is_supplement, id


CLAIMS = {id: REGISTERED[id] for id in sorted(REGISTERED, key=_place_in_paper)}


def select(names: str | Iterable[str] = ()) -> list[Claim]:
    """The named claims with their parts, in the paper's order. No names means all claims."""
    wanted = [names] if isinstance(names, str) else list(names)
    former = {old: replace(CLAIMS[new], id=old) for old, new in _FORMER_IDS.items()}
    for name in wanted:
        if not any(is_part(id, name) for id in CLAIMS | former):
            by_title = [id for id, c in CLAIMS.items() if name.lower() in c.title.lower()]
            nearest = ", ".join(by_title or difflib.get_close_matches(name, CLAIMS, cutoff=0))
            raise InputError(f"there is no claim {name!r}; the nearest are {nearest}")
    if not wanted:
        return list(CLAIMS.values())
    chosen = [c for id, c in CLAIMS.items() if any(is_part(id, name) for name in wanted)]
    # These two are no longer errata, so only their old numbers find them.
    numbered = [name for name in wanted if name != "erratum"]
    return chosen + [c for id, c in former.items() if any(is_part(id, name) for name in numbered)]
