"""Spell mathematics in ASCII, for a stream that cannot take Unicode: ‖x̄‖² becomes ||x_bar||^2."""

import re
import unicodedata

# fmt: off
_SIGNS = {
    "−": "-", "–": "-", "—": "--", "·": "*", "⋅": "*", "×": "x", "±": "+/-", "∓": "-/+",
    "≤": "<=", "≥": ">=", "≠": "!=", "≈": "~", "≪": "<<", "≫": ">>", "≡": "==",
    "⪯": "<=", "⪰": ">=", "≺": "<", "≻": ">",
    "→": "->", "←": "<-", "↦": "|->", "⇒": "=>", "⟹": "=>", "⇔": "<=>", "⟺": "<=>",
    "‖": "||", "⟨": "<", "⟩": ">", "⌈": "ceil(", "⌉": ")", "⌊": "floor(", "⌋": ")",
    "′": "'", "″": "''", "‴": "'''", "‘": "'", "’": "'", "“": '"', "”": '"',
    "…": "...", "⋯": "...", "⁄": "/", "\N{NO-BREAK SPACE}": " ",
    "∇": "grad", "∂": "partial", "√": "sqrt", "∛": "cbrt", "∞": "inf", "Σ": "sum", "∑": "sum",
    "∈": "in", "∉": "not in", "⊂": "within", "⊆": "within", "∅": "{}",
    "λ": "lambda", "Λ": "Lambda", "ϱ": "rho", "ϖ": "varpi",
}
# fmt: on
_ACCENTS = {
    "\N{COMBINING MACRON}": "_bar",
    "\N{COMBINING OVERLINE}": "_bar",
    "\N{COMBINING TILDE}": "_tilde",
    "\N{COMBINING CIRCUMFLEX ACCENT}": "_hat",
    "\N{COMBINING LOW LINE}": "_low",
}
_RAISED = "⁰¹²³⁴-ⁿᵀᵃ-ᵡʰ-ʸᶜ"
_LOWERED = "₀-ₜᵢ-ᵥⱼ"
_LATIN = "A-Za-zÀ-ÖØ-öø-ɏ"
_PIECE = re.compile(
    rf"(?P<word>[{_LATIN}]{{3,}})|(?P<raised>[{_RAISED}]+)|(?P<lowered>[{_LOWERED}]+)|.", re.DOTALL
)


def spelt(text: str, encoding: str | None = "ascii") -> str:
    """The text with its symbols in ASCII, unless the encoding is one of Unicode's.

    A word such as "café" stays as it is if the encoding has its letters.
    """
    if text.isascii() or encoding is None or is_unicode(encoding):
        return text
    pieces: list[str] = []
    follows_symbol = False
    for match in _PIECE.finditer(text):
        piece = _spelt_piece(match, encoding)
        is_symbol = piece != match[0] and not match["word"]
        would_run_together = pieces and pieces[-1][-1:].isalnum() and piece[:1].isalpha()
        if would_run_together and (is_symbol or follows_symbol):
            pieces.append(" ")
        pieces.append(piece)
        follows_symbol = is_symbol
    return "".join(pieces)


def is_unicode(encoding: str) -> bool:
    return _can_encode("‖μ̄‖", encoding)


def _spelt_piece(match: re.Match[str], encoding: str) -> str:
    piece = match[0]
    if piece.isascii():
        return piece
    if match["word"]:
        return piece if _can_encode(piece, encoding) else _without_accents(piece)
    if match["raised"]:
        return "^" + _spelt_parts(piece)
    if match["lowered"]:
        return "_" + _spelt_parts(piece)
    if piece in _SIGNS:
        return _SIGNS[piece]
    is_name = piece.isalpha() and not _is_greek(piece)
    if is_name and _can_encode(piece, encoding):
        return piece
    return _spelt_parts(piece)


def _without_accents(word: str) -> str:
    letters = [c for c in unicodedata.normalize("NFKD", word) if not unicodedata.combining(c)]
    return "".join(map(_spelt_character, letters))


def _spelt_parts(piece: str) -> str:
    """Unicode itself takes ȳ apart into y and a bar, and ² or ℓ into plain characters."""
    return "".join(map(_spelt_character, unicodedata.normalize("NFKD", piece)))


def _spelt_character(character: str) -> str:
    if character.isascii():
        return character
    if character in _SIGNS:
        return _SIGNS[character]
    if unicodedata.combining(character):
        return _ACCENTS.get(character, "")
    name = unicodedata.name(character, "")
    if _is_greek(character):
        letter = name.split()[-1].lower()
        return letter.capitalize() if character.isupper() else letter
    is_sign = unicodedata.category(character).startswith(("S", "P"))
    return f"<{name.lower()}>" if is_sign else f"<U+{ord(character):04X}>"


def _is_greek(character: str) -> bool:
    return unicodedata.name(character, "").startswith("GREEK")


def _can_encode(text: str, encoding: str) -> bool:
    try:
        text.encode(encoding)
    except UnicodeError:
        return False
    return True
