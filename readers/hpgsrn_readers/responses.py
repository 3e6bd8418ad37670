"""The kinds of response that a loss may take, and the vector b for each."""

from typing import Literal

import numpy as np

from hpgsrn import InputError
from hpgsrn.numerics.arithmetic import Array

from .remarks import some_of

Responses = Literal["reals", "signs", "counts"]
"""Any numbers; two classes, which become −1 and +1; or 0, 1, 2 and so on."""


def as_kind(response: Array, kind: Responses) -> Array:
    """The vector b that a loss with this kind of response is built from."""
    if kind == "reals":
        return response
    if kind == "signs":
        negative, _ = two_classes(response)
        return np.where(response == negative, -1, 1)
    if kind != "counts":
        raise ValueError(f"{kind!r} is not a kind of response")
    is_count = (response >= 0) & (response == np.floor(response))
    if not is_count.all():
        i = int(is_count.argmin())
        raise InputError(
            f"this loss needs counts (0, 1, 2 and so on), but the response of sample {i + 1} "
            f"is {response[i]:.15g}"
        )
    return response


def two_classes(response: Array) -> tuple[str | float, str | float]:
    """The label that becomes −1, and the one that becomes +1."""
    classes = np.unique(response)
    if len(classes) != 2:
        shown = some_of([label_text(label) for label in classes[:6].tolist()], 5)
        raise InputError(
            f"this loss needs two classes, but the response has {len(classes)}: {shown}"
        )
    negative, positive = classes.tolist()
    return negative, positive


def label_text(label: str | float) -> str:
    return repr(label) if isinstance(label, str) else f"{label:.15g}"
