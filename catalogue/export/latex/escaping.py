"""Plain text as LaTeX that needs no package."""

import re
import unicodedata
from string import ascii_letters

from ...errors import InputError

_ESCAPES = str.maketrans(
    {character: "\\" + character for character in "#%&_{}"}
    | {character: f"${character}$" for character in "<>|"}
    | {"$": r"$\$$"}  # In text mode this comes from a font that may be a bitmap.
    | dict.fromkeys(map(chr, [*range(32), 127]), " ")
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"[": "{[}", "*": "{*}"}  # After \\, these would be its arguments.
)
# The part of pylatexenc's table that needs no package.
_KERNEL = re.compile(
    "(?![ŉΐ‑])[\xa0-žΆ-ώϑϕϖϱϵ\u2000-‗‘-″‹›€ℏℓ℘Ω←-↙↦⇐-⇔∀∂∃∆-∉∋∏∑−∓∗-∙∝∞∠∣∥∧-∫∮∼≃≅≈≠≡≤≥≪≫≺≻⊂⊃"
    "⊆⊇⊕-⊙⊢-⊥⋀-⋆⋮⋯⌈-⌋⟨⟩⟵-⟺⪯⪰]"
)
# These are in fonts that every LaTeX has, but does not select by default.
_IN_T1 = "«»ÐÞðþĄąĐđĘęĮįŊŋŲųǪǫ˛‚„‹›"
_BLACKBOARD = "ℂℍℕℙℚℝℤ"
_SCRIPTS = {"<sub>": "_", "<super>": "^"}
_OWN = {"√": r"$\surd$", "×": r"$\times$", "±": r"$\pm$"}
_OWN |= {"·": r"$\cdot$", "→": r"$\to$", "∅": r"$\emptyset$", "µ": r"$\mu$", "°": r"$^\circ$"}
# The other symbols of the kernel's own table, utf8enc.dfu, for which it has a font.
_TEXT_SYMBOLS = {
    "¸": r"\c{\ }",
    "ƒ": r"\textflorin",
    "ȷ": r"\j",
    "ˆ": r"\textasciicircum",
    "ˇ": r"\textasciicaron",
    "˘": r"\textasciibreve",
    "˙": r"\.{}",
    "˛": r"\k{}",
    "˜": r"\textasciitilde",
    "˝": r"\textacutedbl",
    "฿": r"\textbaht",
    "ẞ": r"\SS",
    "‑": r"\mbox{-}",
    "※": r"\textreferencemark",
    "‽": r"\textinterrobang",
    "⁄": r"\textfractionsolidus",
    "⁎": r"\textasteriskcentered",
    "⁒": r"\textdiscount",
    "₡": r"\textcolonmonetary",
    "₤": r"\textlira",
    "₦": r"\textnaira",
    "₩": r"\textwon",
    "₫": r"\textdong",
    "₱": r"\textpeso",
    "℃": r"\textcelsius",
    "№": r"\textnumero",
    "℗": r"\textcircledP",
    "℞": r"\textrecipe",
    "℠": r"\textservicemark",
    "™": r"\texttrademark",
    "℧": r"\textmho",
    "℮": r"\textestimated",
    "␢": r"\textblank",
    "␣": r"\textvisiblespace",
    "◦": r"\textopenbullet",
    "◯": r"\textbigcircle",
    "♪": r"\textmusicalnote",
    "\N{LEFT ANGLE BRACKET}": r"\textlangle",
    "\N{RIGHT ANGLE BRACKET}": r"\textrangle",
    "\N{ZERO WIDTH NO-BREAK SPACE}": "",
}
# Ligatures and digraphs, which are written as their separate letters.
_JOINED_LETTERS = "ǄǅǆǇǈǉǊǋǌﬀﬁﬂﬃﬄﬅﬆ"
_ACCENTS_ABOVE = {
    "\N{COMBINING GRAVE ACCENT}": r"\`",
    "\N{COMBINING ACUTE ACCENT}": r"\'",
    "\N{COMBINING CIRCUMFLEX ACCENT}": r"\^",
    "\N{COMBINING TILDE}": r"\~",
    "\N{COMBINING MACRON}": r"\=",
    "\N{COMBINING DOT ABOVE}": r"\.",
    "\N{COMBINING DIAERESIS}": r"\"",
    "\N{COMBINING CARON}": r"\v",
}
_ACCENTS_BELOW = {
    "\N{COMBINING DOT BELOW}": r"\d",
    "\N{COMBINING COMMA BELOW}": r"\textcommabelow",
    "\N{COMBINING OGONEK}": r"\k",
}
_DOTLESS = {"i": r"\i", "j": r"\j"}
_LETTERS = {letter: letter for letter in ascii_letters} | {"Æ": r"\AE", "æ": r"\ae"}


def escaped(text: str) -> str:
    """LaTeX source that pdflatex typesets as the given text, with no package."""
    plain = unicodedata.normalize("NFC", text).translate(_ESCAPES)
    return re.sub(r"[^\0-\x7f]", lambda match: _command(match[0]), plain)


def _command(character: str) -> str:
    if character in _OWN:
        return _OWN[character]
    plain = unicodedata.normalize("NFKC", character)
    script = _SCRIPTS.get(unicodedata.decomposition(character).partition(" ")[0])
    if script and re.fullmatch("[0-9a-z+−=()]", plain):
        return f"${script}{{{plain.replace('−', '-')}}}$"
    if character in _BLACKBOARD:
        return rf"{{\usefont{{U}}{{msb}}{{m}}{{n}}{plain}}}"
    if character in _JOINED_LETTERS:
        return escaped(plain)
    command = _kernel_command(character)
    if command is None:
        raise InputError(
            f"LaTeX cannot typeset the character {character} (U+{ord(character):04X}) without an "
            "additional package. Remove the character, or write the caption in LaTeX with "
            "--latex-caption."
        )
    encoding = r"\fontencoding{T1}\selectfont" if character in _IN_T1 else ""
    return f"{{{encoding}{command}}}"


def _kernel_command(character: str) -> str | None:
    """The command that sets a character with no package, if there is one."""
    from pylatexenc.latexencode import get_builtin_uni2latex_dict

    if character in _TEXT_SYMBOLS:
        return _TEXT_SYMBOLS[character]
    if _KERNEL.match(character):
        return get_builtin_uni2latex_dict().get(ord(character))
    return _accented_letter(character)


def _accented_letter(character: str) -> str | None:
    """The command for a Latin letter with one accent, such as Ș."""
    decomposed = unicodedata.normalize("NFD", character)
    letter = _LETTERS.get(decomposed[0])
    accent = decomposed[1:]
    if letter and accent in _ACCENTS_ABOVE:
        return f"{_ACCENTS_ABOVE[accent]}{{{_DOTLESS.get(letter, letter)}}}"
    if letter and accent in _ACCENTS_BELOW:
        return f"{_ACCENTS_BELOW[accent]}{{{letter}}}"
    return None
