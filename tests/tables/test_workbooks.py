"""Workbooks, and the limits of size."""

import io
import zipfile
from pathlib import Path

import openpyxl
import pytest

from amagat.core.errors import InputError
from amagat.tables.formats import limits
from amagat.tables.reader import read_table

TABLE = [["T/K", "p/MPa", "Z"], [300, 1.125, 0.998], [300, 2, 0.997]]
VALUES = [[300, 1.125e6, 0.998], [300, 2e6, 0.997]]


def xlsx(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def archive(members):
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as packed:
        for name, content in members.items():
            packed.writestr(name, content)
    return stream.getvalue()


def edited(workbook, old, new):
    packed = zipfile.ZipFile(io.BytesIO(workbook))
    return archive({name: packed.read(name).replace(old, new) for name in packed.namelist()})


def ods(rows, after=""):
    def cell(value):
        kind = '"string"' if isinstance(value, str) else f'"float" office:value="{value}"'
        text = f"<text:p>{value}</text:p>"
        return f"<table:table-cell office:value-type={kind}>{text}</table:table-cell>"

    body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    return archive(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest/>",
            "content.xml": f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="Data">{body}{after}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        }
    )


def repeated(cell):
    return (
        '<table:table-row table:number-rows-repeated="1000000">'
        f'<table:table-cell table:number-columns-repeated="1000" {cell}/></table:table-row>'
    )


def values(table):
    return table.frame[["T", "p", "Z"]].to_numpy().tolist()


@pytest.mark.parametrize(
    "content",
    [
        xlsx(Data=TABLE),
        xlsx(Notes=[["Densimeter"], ["Year", 2019]], Empty=[], Data=TABLE),
        xlsx(Data=[*TABLE[:2], ["300", "2", "0,997"]]),
        ods(TABLE),
        ods(TABLE, repeated("")),
        (Path(__file__).parent / "table.xls").read_bytes(),
    ],
    ids=["xlsx", "other sheets", "numbers as text", "ods", "ods with styled blanks", "xls"],
)
def test_workbook(read, content):
    assert values(read(content)) == VALUES


def test_lines_are_the_sheets_row_numbers(read):
    table = read(xlsx(Data=[[], [], *([None, *row] for row in TABLE)]))
    assert table.frame["line"].tolist() == [4, 5]


def test_two_tables_need_a_choice_of_sheet(read, refusal):
    content = xlsx(Old=TABLE[:2], New=TABLE)
    assert "--sheet Old" in refusal(content)
    assert "Old, New" in refusal(content, sheet="new data")
    assert values(read(content, sheet="New")) == values(read(content, sheet="2")) == VALUES


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (lambda: edited(xlsx(Data=TABLE), b'r="C3"', b'r="XFD1048576"'), "limit"),
        (lambda: ods(TABLE, repeated('office:value-type="float" office:value="1"')), "limit"),
        (lambda: archive({"xl/worksheets/sheet1.xml": b" " * 30_000_000}), "limit"),
        (lambda: archive({"xl/workbook.xml": '<!DOCTYPE a [<!ENTITY b "c">]>'}), "entities"),
        (lambda: xlsx(Data=TABLE)[:1000], "not a readable workbook"),
        (lambda: archive({"data.csv": "T/K"}), "not a readable workbook"),
        (lambda: bytes(range(256)) * 10, "not a text file"),
        (lambda: "\n" * (limits.MAX_ROWS + 1), "limit"),
        (lambda: "1," * limits.MAX_COLUMNS + "1\n", "limit"),
        (lambda: "1" * 2 * limits.MAX_LINE_LENGTH, "limit"),
    ],
    ids=[
        "sparse",
        "repeated",
        "packed",
        "entity",
        "cut",
        "zip",
        "binary",
        "rows",
        "columns",
        "line",
    ],
)
def test_what_is_too_large_or_no_table_is_refused(refusal, content, expected):
    assert expected in refusal(content())


def test_a_file_past_the_limit_is_refused_unread(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as stream:
        stream.truncate(limits.MAX_BYTES + 1)
    with pytest.raises(InputError, match="limit of 1,000,000,000"):
        read_table(tmp_path / "huge.csv")


def styled(heading, value, number_format):
    book = openpyxl.load_workbook(io.BytesIO(xlsx(data=[[], [*TABLE[0], heading]])))
    for row in TABLE[1:]:
        book.active.append([*row, value])
        book.active.cell(book.active.max_row, 4).number_format = number_format
    book.save(stream := io.BytesIO())
    return stream.getvalue()


@pytest.mark.parametrize(
    "heading, value, number_format",
    [
        ("u(Z) (%)", 0.0002, "0.00%"),
        ("u(Z)", 0.0002, "0.000%"),
        ("u(Z) (%)", 0.02, '0.00"%"'),
        ("u(Z) (%)", 0.02, "General"),
    ],
)
def test_per_cent_is_read_as_it_looks(read, heading, value, number_format):
    frame = read(styled(heading, value, number_format)).frame
    assert list(frame["u(Z)"] / frame["Z"]) == pytest.approx([0.0002, 0.0002])


def test_hidden_rows_are_read_with_a_warning(read):
    table = read(edited(xlsx(data=TABLE), b'<row r="2"', b'<row r="2" hidden="1"'))
    assert len(table.frame) == 2
    assert "hides some rows" in table.warnings[0]


def test_formulas_without_saved_results(refusal):
    assert "save it" in refusal(xlsx(data=[TABLE[0], [300, 1, "=1-0.002"], [300, 2, "=1-0.003"]]))
