"""A table, as one LaTeX table or as several that continue each other."""

import unicodedata
from collections.abc import Mapping

from amagat.report.document import Cell, Row, Table
from amagat.report.latex.widths import Piece, heading_lines, pieces
from amagat.report.typesetting import Label, prose

_ROWS_ON_A_PAGE = 36  # a table of more becomes a longtable, which may break between pages
_DIGIT_EM = 0.53  # the room allowed for one digit
_UNBROKEN = 8  # characters of a path or a hash between the places where it may break
_RAGGED = r"\rightskip0pt plus 1fil "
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


def latex_table(table: Table) -> str:
    size, parts = pieces(table)
    marks, caption = table.marks, latex_label(table.caption)
    notes = [latex_label(prose(table.key))] * bool(table.key)
    notes += [rf"\textsuperscript{{{mark}}} {latex_label(prose(n))}" for n, mark in marks.items()]
    notes = [rf"\par\smallskip\noindent{{\footnotesize\raggedright {note}\par}}" for note in notes]
    height = len(parts) * (len(table.body) + 3) + 2 * len(notes)
    if height > _ROWS_ON_A_PAGE or any(any(part.shares) for part in parts):
        lines = [r"% Needs \usepackage{booktabs,longtable}", rf"\begingroup{size.command}"]
        for index, part in enumerate(parts):
            alignment, head, body = _rows(part, marks)
            lines += [r"\addtocounter{table}{-1}"] * bool(index)
            lines += [rf"\begin{{longtable}}{{{alignment}}}"]
            lines += [rf"\caption{{{'Continued.' if index else caption}}} \\", *head]
            lines += [r"\endfirsthead", *head, r"\endhead", *body, r"\end{longtable}"]
        return "\n".join([*lines, r"\endgroup", *notes, ""])
    lines = [r"% Needs \usepackage{booktabs}", r"\begin{table}", rf"\centering{size.command}"]
    lines += [rf"\caption{{{caption}}}\smallskip"]
    for index, part in enumerate(parts):
        alignment, head, body = _rows(part, marks)
        lines += [r"\par\medskip"] * bool(index)
        lines += [rf"\begin{{tabular}}{{{alignment}}}", *head, *body, r"\end{tabular}"]
    return "\n".join([*lines, *notes, r"\end{table}", ""])


def _rows(piece: Piece, marks: Mapping[str, str]) -> tuple[str, list[str], list[str]]:
    """Return the alignment, the lines of the head and the lines of the body."""

    def heading(cell: Cell) -> str:
        lines = list(map(latex_label, heading_lines(cell.label)))
        text = lines[0] if len(lines) == 1 else r"\shortstack{" + r"\\ ".join(lines) + "}"
        return rf"\multicolumn{{{cell.span}}}{{c}}{{{text}}}" if cell.span > 1 else text

    def line(row: Row) -> str:
        cells = zip(row.cells, piece.shares, strict=True)
        return " & ".join(_RAGGED * bool(share) + _cell(cell, marks) for cell, share in cells)

    alignment = "".join(
        rf"p{{{share:.3f}\linewidth}}" if share else "l" if cell.style.startswith("text") else "r"
        for cell, share in zip(piece.body[0].cells, piece.shares, strict=True)
    )
    head = [" & ".join(map(heading, row.cells)) + r" \\" for row in piece.head]
    body = [
        "\\addlinespace\n" * ("first" in row.style and index > 0) + line(row) + r" \\"
        for index, row in enumerate(piece.body)
    ]
    return alignment, [r"\toprule", *head, r"\midrule"], [*body, r"\bottomrule"]


def _cell(cell: Cell, marks: Mapping[str, str]) -> str:
    text = latex_label(cell.label)
    if cell.wraps and " " not in text:  # a path or a hash, which may break anywhere
        whole = "".join(span.text for span in cell.label)
        text = r"\allowbreak{}".join(
            escaped(whole[at : at + _UNBROKEN]) for at in range(0, len(whole), _UNBROKEN)
        )
    if cell.tail:
        whole, rest = map(latex_label, cell.halves)
        text = rf"{whole}\makebox[{_DIGIT_EM * cell.tail:.2f}em][l]{{{rest}}}"
    if "missed" in cell.style:  # the box must not move the digits
        text = rf"{{\fboxsep1pt\kern-1.4pt\fbox{{{text}}}\kern-1.4pt}}"
    if cell.note:
        text += rf"\rlap{{\textsuperscript{{{marks[cell.note]}}}}}"
    if cell.padding and not cell.tail:
        text += rf"\hphantom{{{'0' * int(cell.padding)}{'.' * bool(cell.padding % 1)}}}"
    return text


def escaped(text: str) -> str:
    """Return text as LaTeX in which no character is special."""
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
