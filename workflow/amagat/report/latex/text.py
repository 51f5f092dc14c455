"""Text as LaTeX. Whatever a user's file held stays text."""

import unicodedata

from amagat.report.typesetting.labels import Label

_TEXT = {
    **{character: f"\\{character}" for character in "&%$#_{}"},
    **{character: f"${character}$" for character in "<>|"},
    # After \\ or a rule, a bracket or a star would be read as an argument.
    **{character: f"{{{character}}}" for character in "[]*"},
    "\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}",
    "−": "$-$", "×": r"$\times$", "±": r"$\pm$", "·": r"$\cdot$", "°": r"$^\circ$",
    "→": r"$\rightarrow$", "∞": r"$\infty$", "≤": r"$\le$", "≥": r"$\ge$", "≈": r"$\approx$",
    "∂": r"$\partial$", "√": r"$\surd$", "′": "$'$", "½": "1/2", "φ": r"$\varphi$",
    "λ": r"$\lambda$", "Λ": r"$\Lambda$", "µ": r"$\mu$", "ο": "o", "ς": r"$\varsigma$",
    "–": "--", "—": "---", "…": r"\ldots{}", "‘": "`", "’": "'", "“": "``", "”": "''",
}  # fmt: skip
_SCRIPTS = {"italic": r"\textit", "sub": r"\textsubscript", "sup": r"\textsuperscript"}


def escaped(text: str) -> str:
    return "".join(map(_character, text))


def _character(character: str) -> str:
    if character in _TEXT:
        return _TEXT[character]
    if "α" <= character <= "ω" or character in "ΓΔΘΞΠΣΦΨΩ":
        name = unicodedata.name(character).split()[-1].lower()
        return f"$\\{name.capitalize() if character.isupper() else name}$"
    if character.isspace() or not character.isprintable():
        return " "
    if character.isascii() or ("À" <= character <= "ÿ" and character not in "ÐðÞþ"):
        return character
    # pdfLaTeX stops at a letter that it lacks; XeLaTeX and LuaLaTeX know \Umathchar, and do not.
    base = unicodedata.normalize("NFD", character)[0]
    stand_in = base if base.isascii() and base.isalpha() else f"(U+{ord(character):04X})"
    return rf"\ifdefined\Umathchar {character}\else {stand_in}\fi{{}}"


def latex_label(label: Label) -> str:
    return "".join(
        f"{_SCRIPTS[style]}{{{escaped(text)}}}" if style in _SCRIPTS else escaped(text)
        for text, style in label
    )
