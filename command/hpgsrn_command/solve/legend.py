"""A legend for names that come from a user's file, and so may hold any character."""

from collections.abc import Sequence
from contextlib import suppress

from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from rich.cells import cell_len, set_cell_size

from ..printing.streams import note

_WIDEST = 28


def add_legend(axes: Axes, lines: Sequence[Line2D], names: Sequence[str]) -> None:
    """A name that no installed font can draw gets a number, which a note explains."""
    legend = axes.legend(
        lines, ["name"] * len(lines), title="largest", loc="upper left", bbox_to_anchor=(1, 1)
    )
    for number, (text, name) in enumerate(zip(legend.get_texts(), names, strict=True), 1):
        label = _one_short_line(name)
        families = _families_for(label, text.get_fontproperties())
        if families is None:
            label = f"#{number}"
            note(f"no installed font can draw {name!r}, so the plot calls it {label}")
        else:
            text.set_fontfamily(families)
        text.set_text(label)
        text.set_parse_math(False)


def _one_short_line(name: str) -> str:
    escaped = "".join(c if c.isprintable() else repr(c)[1:-1] for c in name)
    return set_cell_size(escaped, _WIDEST) if cell_len(escaped) > _WIDEST else escaped


def _families_for(label: str, usual: font_manager.FontProperties) -> list[str] | None:
    """The usual font, and then others that have the characters which it lacks."""
    families = list(usual.get_family())
    lacking = set(label) - _drawn_by(usual, set(label))
    for family in _plain_families():
        if not lacking:
            break
        if found := _drawn_by(font_manager.FontProperties(family=[family]), lacking):
            families.append(family)
            lacking -= found
    return None if lacking else families


def _plain_families() -> list[str]:
    """The Last Resort font has every character, but only as a box."""
    return sorted(
        {
            font.name
            for font in font_manager.fontManager.ttflist
            if font.style == "normal" and font.weight == 400 and "Last Resort" not in font.name
        }
    )


def _drawn_by(properties: font_manager.FontProperties, characters: set[str]) -> set[str]:
    with suppress(OSError, RuntimeError):  # The font may be damaged, or have only bitmaps.
        font = font_manager.get_font(font_manager.findfont(properties))
        return {character for character in characters if font.get_char_index(ord(character))}
    return set()
