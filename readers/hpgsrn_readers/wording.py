"""Lists and counts, as the readers' messages spell them."""

from collections.abc import Sequence


def some_of(items: Sequence[object], most: int = 8) -> str:
    shown = [str(item) for item in items[:most]]
    if len(items) > most:
        shown.append("...")
    return ", ".join(shown)


def plural(noun: str, count: int) -> str:
    return noun if count == 1 else f"{noun}s"
