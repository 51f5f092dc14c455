"""A workbook is read as it looks, in each of the three formats."""

import io
import zipfile
from typing import NamedTuple

import openpyxl
import pytest
import xlwt
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont


class Error(str): ...


class Formula(str): ...


class Percent(float): ...


class Raised(NamedTuple):
    level: str
    raised: str
    after: str = ""


def xlsx(rows, merged=(), hidden=None):
    book = openpyxl.Workbook()
    sheet = book.active
    for r, row in enumerate(rows, 1):
        for c, value in enumerate(row, 1):
            cell = sheet.cell(r, c)
            match value:
                case Raised(level, raised, after):
                    high = TextBlock(InlineFont(vertAlign="superscript"), raised)
                    cell.value = CellRichText([level, high, *filter(None, [after])])
                case Percent():
                    cell.value, cell.number_format = float(value), "0.00%"
                case Formula():
                    cell.value = f"={value}"
                case _:
                    cell.value = str(value) if isinstance(value, str) else value
    for first, last in merged:
        sheet.merge_cells(f"A{first + 1}:A{last + 1}")
    if hidden:
        sheet.column_dimensions[chr(65 + hidden)].hidden = True
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def xls(rows, merged=(), hidden=None):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Data", cell_overwrite_ok=True)
    for r, row in enumerate(rows):
        for c, value in enumerate(row):
            match value:
                case Raised(level, raised, after):
                    runs = [level, (raised, xlwt.easyfont("escapement superscript"))]
                    sheet.write_rich_text(r, c, runs + [(after, xlwt.easyfont(""))] * bool(after))
                case Percent():
                    sheet.write(r, c, float(value), xlwt.easyxf(num_format_str="0.00%"))
                case Formula():
                    sheet.write(r, c, xlwt.Formula(str(value)))
                case Error():
                    sheet.row(r).set_cell_error(c, value.replace("#N/A", "#N/A!"))
                case str() | int() | float():
                    sheet.write(r, c, value)
    for first, last in merged:
        sheet.merge(first, last, 0, 0)
    if hidden:
        sheet.col(hidden).hidden = True
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def ods(rows, merged=(), hidden=None):
    def cell(value, height):
        number = 'office:value-type="{}" office:value="{}"'.format
        stated, text = 'office:value-type="string"', value
        match value:
            case None:
                return "<table:table-cell/>"
            case Formula():
                return f'<table:table-cell table:formula="of:={value}"/>'
            case Error():
                stated = f'table:formula="of:=NA()" {number("float", 0)}'
            case Raised(level, raised, after):
                text = f'{level}<text:span text:style-name="T1">{raised}</text:span>{after}'
            case Percent():
                stated, text = number("percentage", value), f"{value:.2%}"
            case int() | float():
                stated = number("float", value)
        stated += f' table:number-rows-spanned="{height}"'
        return f"<table:table-cell {stated}><text:p>{text}</text:p></table:table-cell>"

    heights = {(first, 0): last - first + 1 for first, last in merged}
    body = "".join(
        f'<table:table-column table:visibility="{"collapse" if c == hidden else "visible"}"/>'
        for c in range(4)
    )
    for r, row in enumerate(rows):
        cells = "".join(cell(value, heights.get((r, c), 1)) for c, value in enumerate(row))
        body += f"<table:table-row>{cells}</table:table-row>"
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text", "style")
    )
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as packed:
        packed.writestr(
            "content.xml",
            f'<office:document-content {spaces}><style:style style:name="T1">'
            '<style:text-properties style:text-position="super 58%"/></style:style>'
            f'<table:table table:name="Data">{body}</table:table></office:document-content>',
        )
    return stream.getvalue()


@pytest.fixture(params=[xlsx, xls, ods])
def workbook(request):
    return request.param


HEADER = ["T/K", "p/MPa", "Z"]


def blocks(second):
    """Three isotherms, each with its T written once"""
    rows = [[T if p == 1 else None, p, 0.99] for T in (250, second, 300) for p in (1, 2, 3)]
    return [HEADER, *rows]


@pytest.mark.parametrize("error", ["#REF!", "#N/A", "#DIV/0!"])
def test_an_error_never_takes_the_value_above(read, workbook, error):
    table = read(workbook(blocks(Error(error))))
    assert table.frame["T"].tolist() == [250] * 3 + [300] * 3
    assert table.warnings[0].startswith("Lines 5-7")


@pytest.mark.parametrize("workbook", [xlsx, ods])
def test_a_formula_with_no_result_is_refused(refusal, workbook):
    message = refusal(workbook(blocks(Formula("A2+25"))))
    assert "A5" in message and "spreadsheet program" in message


def test_in_xls_it_cannot_be_told_from_an_empty_text_and_counts_as_missing(read):
    table = read(xls(blocks(Formula("A2+25"))))
    assert table.frame["T"].tolist() == [250] * 3 + [300] * 3
    assert table.warnings


def test_such_a_formula_beside_the_table_refuses_nothing(read):
    rows = [[*HEADER, "weighing"], *([300, p, 0.99, Formula("1+1")] for p in (1, 2))]
    assert len(read(xlsx(rows)).frame) == 2


LOST, P_AND_Z, PAIRS = Error("#REF!"), HEADER[1:], [[1, 0.99], [2, 0.98]]
LOST_CAPTIONS = {
    "alone": [P_AND_Z, ["T = 250 K"], *PAIRS, [LOST], *PAIRS],
    "beside its name": [["T/K", 250], P_AND_Z, *PAIRS, ["T/K", LOST], P_AND_Z, *PAIRS],
    "side by side": [["T = 250 K", None, LOST], P_AND_Z * 2, *(pair * 2 for pair in PAIRS)],
    "transposed": [["T/K", 250, None, LOST], ["p/MPa", 1, 2, 1], ["Z", 0.99, 0.98, 0.99]],
}


def csv(rows):
    return "\n".join(",".join("" if cell is None else str(cell) for cell in row) for row in rows)


@pytest.mark.parametrize("workbook", [xlsx, csv])
@pytest.mark.parametrize("layout", LOST_CAPTIONS)
def test_an_error_in_place_of_a_caption_is_refused(refusal, workbook, layout):
    assert "holds #REF!" in refusal(workbook(LOST_CAPTIONS[layout]))


def test_an_error_that_nothing_needs_refuses_nothing(read):
    rows = [
        [*HEADER, "dev"],
        [300, 1, 0.998, LOST],
        [300, 2, 0.997, 0.1],
        ["mean", None, None, LOST],
    ]
    assert len(read(xlsx(rows)).frame) == 2


def test_errors_among_the_measurements_lose_only_their_rows(read):
    rows = [["P1", "12:30", 250, 1, 0.99], ["P1", "12:40", None, 2, LOST]]
    rows += [["P1", "12:50", None, LOST, LOST], ["T2", "13:00", 300, 1, 0.998]]
    assert read(xlsx([["cell", "time", *HEADER], *rows])).frame["line"].tolist() == [2, 5]


def test_a_superscript_is_a_footnote_mark_or_a_power(read, workbook):
    rows = [
        ["T/K", Raised("p", "2", "/bar"), Raised("ρ/(kg/m", "3", ")")],
        [300, Raised("20", "1"), 22.5],
        [300, 30, Raised("33.8", "2")],
        [300, Raised("0.4×10", "2"), Raised("45.0", "a")],
    ]
    frame = read(workbook(rows)).frame
    assert frame["p"].tolist() == [2e6, 3e6, 4e6]
    assert frame["rho"].tolist() == pytest.approx([22.5 / 0.028, 33.8 / 0.028, 45 / 0.028])


def test_a_merged_cell_holds_for_all_its_rows(read, workbook):
    T = [250, 275, 300, None, 325, 350, 375, 400]
    rows = [HEADER, *([cell, 0.1 if cell else 0.2, 0.999] for cell in T)]
    table = read(workbook(rows, merged=[(3, 4)]))
    assert table.frame["T"].tolist() == [250, 275, 300, 300, 325, 350, 375, 400]
    assert not table.warnings


def test_a_hidden_column_is_read_with_a_warning(read, workbook):
    table = read(
        workbook([[*HEADER, "u(Z)"], [300, 1, 0.99, 0.01], [300, 2, 0.99, 0.01]], hidden=3)
    )
    (warning,) = table.warnings
    assert (warning.kind, warning.values["letters"]) == ("hidden-columns", "D")


@pytest.mark.parametrize("heading", ["u(Z)", "u(Z) (%)"])
def test_per_cent_is_read_as_it_looks(read, workbook, heading):
    rows = [[*HEADER, heading], *([300, p, 0.99, Percent(0.0002)] for p in (1, 2))]
    assert read(workbook(rows)).frame["u(Z)"].tolist() == pytest.approx([0.0002 * 0.99] * 2)
