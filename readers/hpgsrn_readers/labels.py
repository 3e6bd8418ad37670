"""A response that is kept in a file of its own."""

import re
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from hpgsrn import InputError
from hpgsrn.numerics.arithmetic import Array

from .arrays.containers import format_of
from .arrays.reader import read_label_array
from .cells import is_word, number_in, response_from
from .dataset import Options, RowsToLabel
from .remarks import Remarks
from .tables.reader import read_label_table
from .text import lines

_DELIMITER = re.compile("[,;\t]")


def read_labels(path: Path, options: Options, remarks: Remarks, samples: RowsToLabel) -> Array:
    """An array, or text with a line for each sample and perhaps a header above them."""
    response = _from_file(path, options, remarks, samples)
    for word in options.missing:
        if (label := number_in(word)) is not None and label in response.tolist():
            raise InputError(f"{path} has the label {word}, which --missing says is a gap")
    return response


def _from_file(path: Path, options: Options, remarks: Remarks, samples: RowsToLabel) -> Array:
    if format_of(path) is None:
        filled = {n: line.strip() for n, line in enumerate(lines(path), 1) if line.strip()}
        texts = list(filled.values())
        above, rows = texts[: -samples.rows], texts[-samples.rows :]
        is_table = any(map(_DELIMITER.search, above))
        own = Options(options.responses, target=options.target, missing=options.missing)
        own = own if is_table else replace(own, delimiter="tab", target=None)  # One cell a line.
        if options.decimal and remarks.corrects("decimal-mark"):
            with suppress(InputError):  # Then the option was meant for the other file alone.
                return _from_table(path, replace(own, decimal=options.decimal), remarks, samples)
        if is_table:
            return _from_table(path, own, remarks, samples)
        if len(above) == 1 and is_word(above[0].strip('"')) and above[0] not in rows:
            return _from_column(path, options, remarks, filled)
    return read_label_array(path, options, remarks, samples)


def _from_table(path: Path, options: Options, remarks: Remarks, samples: RowsToLabel) -> Array:
    # Labels have always had these corrections, and older traces do not list them.
    stored = [*remarks.stored_corrections, "decimal-mark", "true-among-numbers", "unicode-forms"]
    its_own = Remarks(remarks.despite_doubts, stored, corrections=remarks.corrections)
    response = read_label_table(path, options, its_own)
    if len(response) != samples.rows:
        raise InputError(f"{path} has {len(response)} labels for {samples}")
    for text in its_own.notes:
        remarks.note(f"in {path.name}, {text}")
    remarks.note(f"the rows of {path.name} are matched to {samples} by their order")
    return response


def _from_column(path: Path, options: Options, remarks: Remarks, filled: dict[int, str]) -> Array:
    name, *cells = (line.strip('"') for line in filled.values())
    if (target := options.target) not in (None, name, "1"):
        raise InputError(f"--target {target!r} is not a column of {path}, which has {name!r}")
    remarks.note(f"the response is the column {name!r} of {path.name}")
    line_numbers = list(filled)[1:]
    return response_from(cells, options.responses, lambda i: f"{path}, line {line_numbers[i]}")
