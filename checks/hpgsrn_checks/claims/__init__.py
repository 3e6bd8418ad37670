"""The registry that pytest, `hpgsrn check` and the report all read.

Notation at step k: D = ‖x − x̄‖, K = 2λ(1 − q), r = ∇F_S(u), Λ = λmax(G), Δ = F(x) − F*, and
e = ‖x − x*‖. L and L_H are Lipschitz constants of ∇ψ and, near u, of ∇²F_S.
"""

import difflib
import re
from collections.abc import Iterable

from hpgsrn import InputError

from ..harness.claim import REGISTERED, Claim
from . import (  # noqa: F401 (importing a module registers its claims)
    algebra,
    convergence,
    descent,
    errata,
    example_1,
    preliminaries,
    rate_witnesses,
    switching,
    transcription,
)


def _place_in_paper(id: str) -> tuple[float, int, str]:
    kind, number, *_ = id.split("-")
    if kind in ("example", "erratum"):
        return (4.9 if kind == "example" else 9, int(number), id)
    section, item = map(int, number.split("."))
    return (section - 0.1 * (kind == "algorithm"), item, re.sub(r"^[a-z]+", "", id))


CLAIMS = {id: REGISTERED[id] for id in sorted(REGISTERED, key=_place_in_paper)}


def select(names: str | Iterable[str] = ()) -> list[Claim]:
    """The named claims with their parts, in the paper's order. No names means all claims."""
    wanted = [names] if isinstance(names, str) else list(names)
    for name in wanted:
        if not any(_is_part(id, name) for id in CLAIMS):
            nearest = ", ".join(difflib.get_close_matches(name, CLAIMS, cutoff=0))
            raise InputError(f"there is no claim {name!r}; the nearest are {nearest}")
    return [c for id, c in CLAIMS.items() if not wanted or any(_is_part(id, n) for n in wanted)]


def _is_part(id: str, name: str) -> bool:
    return f"{id}-".startswith(f"{name}-")
