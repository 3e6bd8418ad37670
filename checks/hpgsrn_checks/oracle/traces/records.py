"""JSON as C, MATLAB and Fortran programs print it. It is only ever parsed, never run."""

import json
import re
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from itertools import accumulate, islice
from pathlib import Path
from typing import Any, TypeAlias

from hpgsrn import InputError
from hpgsrn_readers.text import lines

Record: TypeAlias = dict[str, Any]
MAX_DEPTH = 100

_TOKEN = re.compile(r'"(?:[^"\\]|\\.)*"?|[^\s"\[\]{}:,]+')
_LONG_WHOLE = re.compile(r"[\s\[,:-]\d{16}")
_NAN = re.compile(r"[+-]?([qs]?nan(\(\w*\))?|na|1\.#(ind|[qs]nan)0*)", re.IGNORECASE)
_INFINITY = re.compile(r"([+-]?)(inf|infinity|1\.#inf0*)", re.IGNORECASE)
# Fortran writes D for E, and drops the letter from an exponent of three digits.
_NUMBER = re.compile(r"([+-]?(?:\d+\.?\d*|\.\d+))(?:[de]([+-]?\d+)|([+-]\d{3}))?", re.IGNORECASE)


def records(path: Path, skip: int = 0) -> Iterator[tuple[int, Record]]:
    """The object on each line that is not blank, with the line's number."""
    numbered = ((number, text) for number, text in enumerate(lines(path), 1) if text.strip())
    for number, text in islice(numbered, skip, None):
        with blaming(f"{path}, line {number}"):
            record = object_in(text)
        yield number, record


@contextmanager
def blaming(place: object) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def object_in(text: str) -> Record:
    if (depth := _depth(text)) > MAX_DEPTH:
        raise InputError(f"brackets are nested {depth} deep; the limit is {MAX_DEPTH}")
    try:
        found = _loaded(text)
    except json.JSONDecodeError:
        try:
            found = _loaded(_TOKEN.sub(_as_json, text))
        except json.JSONDecodeError as error:
            raise InputError(_complaint(error)) from None
    if not isinstance(found, dict):
        raise InputError("each line must be one JSON object")
    return found


def _depth(text: str) -> int:
    changes = (1 if bracket in "[{" else -1 for bracket in re.findall(r"[][{}]", text))
    return max(accumulate(changes), default=0)


def _loaded(text: str) -> Any:
    return json.loads(text, parse_int=_whole_number if _LONG_WHOLE.search(text) else None)


def _whole_number(digits: str) -> int | float:
    """A long one becomes a float, which NumPy can hold whatever its size."""
    return int(digits) if len(digits) < 16 else float(digits)


def _as_json(match: re.Match[str]) -> str:
    token = match[0]
    if _NAN.fullmatch(token):
        return "NaN"
    if infinity := _INFINITY.fullmatch(token):
        return f"{infinity[1].strip('+')}Infinity"
    if number := _NUMBER.fullmatch(token):
        mantissa, exponent = number[1], number[2] or number[3] or 0
        value = float(f"{mantissa}e{exponent}")
        is_whole = token.lstrip("+-").isdigit() and abs(value) < 1e15
        return json.dumps(int(value) if is_whole else value)
    return token


def _complaint(error: json.JSONDecodeError) -> str:
    text, at = error.doc, error.pos
    if not text.rstrip().endswith("}"):
        return f"the line is cut off or is not one JSON object; it ends with {text.strip()[-20:]!r}"
    around = (match[0] for match in _TOKEN.finditer(text) if match.start() <= at < match.end())
    token = next(around, text[at : at + 1])
    before = text[max(at - 20, 0) : at]
    return f"this is not JSON: cannot read {token[:30]!r} after {before!r} ({error.msg})"


def is_blank(value: Any) -> bool:
    """MATLAB's way to say nothing is []."""
    return value is None or value == []


def misspellings(record: Record, known: Collection[str]) -> Iterator[str]:
    """A warning for each field that is passed over, but looks like one that is missing."""
    for name in sorted(record.keys() - known):
        missing = [field for field in known if field not in record]
        for meant in get_close_matches(name.lower(), missing, n=1, cutoff=0.65):
            yield f'the field "{name}" is ignored; did you mean "{meant}"?'
