"""Exit statuses, notes and JSON output."""

import json
import math
import sys
from typing import Any

OK, FAILED, BAD_INPUT = 0, 1, 2


def note(text: str) -> None:
    print(f"note: {text}", file=sys.stderr)


def print_json(document: dict[str, Any]) -> None:
    print(json.dumps(_finite(document), indent=1))


def _finite(value: Any) -> Any:
    """JSON has no NaN or infinity, so they become null."""
    if isinstance(value, dict):
        return {key: _finite(entry) for key, entry in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(entry) for entry in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
