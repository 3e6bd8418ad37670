"""Read a user's iterator: a port for the oracle, or a changed method for the claims."""

import inspect
from collections.abc import Callable, Mapping
from typing import Any

_FIELDS = ("x", "mu", "x_bar", "mu_bar", "kind", "alpha", "x_next")


def takes(function: Callable[..., Any], keyword: str) -> bool:
    arguments = inspect.signature(function).parameters
    takes_any_keyword = any(each.kind is each.VAR_KEYWORD for each in arguments.values())
    return keyword in arguments or takes_any_keyword


def fields_of(item: Any) -> dict[str, Any]:
    """One yielded item, be it a pair (x, μ), a dict or an object. What it lacks is None."""
    is_plain_pair = isinstance(item, tuple) and not hasattr(item, "x")
    if is_plain_pair:
        item = dict(zip(("x", "mu"), item, strict=True))
    if isinstance(item, Mapping):
        return {name: item.get(name) for name in _FIELDS}
    return {name: getattr(item, name, None) for name in _FIELDS}
