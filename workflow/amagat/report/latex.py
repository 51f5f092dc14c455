"""Tables as LaTeX with booktabs. Whatever a user's file held stays text."""

import unicodedata

from amagat.report.blocks.document import Cell, Row, Table
from amagat.typesetting.labels import Label
from amagat.typesetting.prose import prose

_ROWS_ON_A_PAGE = 36
# A table wider than so many digits is set smaller. The article class's line holds 69.
_SMALLER = {
    92: r"\scriptsize\setlength{\tabcolsep}{2.5pt}",
    69: r"\footnotesize\setlength{\tabcolsep}{4pt}",
}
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


def _label(label: Label) -> str:
    return "".join(
        f"{_SCRIPTS[style]}{{{escaped(text)}}}" if style in _SCRIPTS else escaped(text)
        for text, style in label
    )


def _cell(cell: Cell, marks: dict[str, str]) -> str:
    text = _label(cell.label)
    if "missed" in cell.style:
        text = rf"\fbox{{{text}}}"
    if cell.note:
        text += rf"\rlap{{\textsuperscript{{{marks[cell.note]}}}}}"
    if cell.padding:
        text += rf"\hphantom{{{'0' * int(cell.padding)}{'.' * bool(cell.padding % 1)}}}"
    return rf"\multicolumn{{{cell.span}}}{{c}}{{{text}}}" if cell.span > 1 else text


def _alignment(cell: Cell) -> str:
    if "prose" in cell.style:
        return r"p{0.28\linewidth}"
    return "r" if cell.style.startswith("number") else "l"


def latex_table(table: Table) -> str:
    marks = table.marks

    def line(row: Row) -> str:
        return " & ".join(_cell(cell, marks) for cell in row.cells) + r" \\"

    alignment = "".join(map(_alignment, table.body[0].cells))
    head = [r"\toprule", *map(line, table.head), r"\midrule"]
    body = [
        "\\addlinespace\n" * ("first" in row.style and index > 0) + line(row)
        for index, row in enumerate(table.body)
    ]
    notes = [
        rf"\par\noindent{{\footnotesize\textsuperscript{{{mark}}} {_label(prose(note))}}}"
        for note, mark in marks.items()
    ]
    if table.key:
        notes.insert(0, rf"\par\noindent{{\footnotesize {_label(prose(table.key))}}}")
    caption = rf"\caption{{{_label(table.caption)}}}"
    size = next((command for width, command in _SMALLER.items() if table.width > width), "")
    if len(body) + 2 * len(notes) > _ROWS_ON_A_PAGE or "p{" in alignment:
        lines = [
            r"% Needs \usepackage{booktabs,longtable}",
            rf"\begingroup{size}",
            *(rf"\begin{{longtable}}{{{alignment}}}", caption + r" \\", *head, r"\endfirsthead"),
            *(*head, r"\endhead", *body, r"\bottomrule", r"\end{longtable}\endgroup", *notes),
        ]
    else:
        lines = [
            r"% Needs \usepackage{booktabs}",
            *(
                r"\begin{table}",
                rf"\centering{size}",
                caption,
                rf"\begin{{tabular}}{{{alignment}}}",
            ),
            *(*head, *body, r"\bottomrule", r"\end{tabular}", *notes, r"\end{table}"),
        ]
    return "\n".join([*lines, ""])
