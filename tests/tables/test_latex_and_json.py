"""Tables in a paper's source, and as programs write them."""

import json

import pandas as pd
import pytest

ROWS = [(250, 1, 13.58), (250, 2, 27.35), (300, 1, 11.25), (300, 2, 22.52)]
EXPECTED = [pytest.approx([T, 1e6 * p, rho / 0.028]) for T, p, rho in ROWS]
FRAME = pd.DataFrame(ROWS, columns=["T [K]", "p [MPa]", "rho [kg/m3]"])
UNITS = {"T": "K", "p": "MPa", "rho": "kg/m3"}


def values(table):
    return table.frame[["T", "p", "rho"]].to_numpy().tolist()


def lines(header, row):
    return "\n".join([header, *(row % cells for cells in ROWS)])


PAPER = r"""
\begin{table}[ht]
  \centering
  \caption{Densities of nitrogen, from Smith \& Jones.}\label{tab:1}
  \sisetup{round-mode=none}
  \begin{tabular}{@{}S[table-format=3.0] S[table-format=1.1] S[table-format=2.2]@{}}
    \toprule
    {$T$ / \unit{\kelvin}} &
    {$p$ / \unit{\mega\pascal}} &
    {$\rho$ / \unit[per-mode=symbol]{\kilo\gram\per\cubic\metre}} \\
    \cmidrule(lr){1-3}
    \multirow{2}{*}{250} & 1 & 13.58 \\ % repeated & checked
      & 2 & 27.35\tnote{a} \\[2pt]
    % 275 & 1 & 12.30 \\
    300 & 1 & 11.25 \\ 300 & 2 & 22.52
  \end{tabular}
\end{table}
"""
LATEX = {
    "paper": PAPER,
    "quantities": lines(
        r"$T$ & $p$ & $\rho$ \\",
        r"\SI{%s}{\kelvin} & \qty{%s}{\MPa} & \SI{%s}{\kg\per\meter\cubed} \\",
    ),
    "units row": lines(
        "{$T$} & {$p$} & {$\\rho$} \\\\\n" + r"\si{\K} & \si{MPa} & \si{kg.m^{-3}} \\",
        r"\num{%s} & \num[round-precision=2]{%se0} & \tablenum{%s(2)} \\",
    ),
    "in CSV": lines(
        r"T (\si{\kelvin}),p (\si{\mega\pascal}),rho (\si{\gram\per\litre})", r"\num{%s},%s,%s"
    ),
}


@pytest.mark.parametrize("name", LATEX)
def test_latex(read, name):
    assert values(read(LATEX[name])) == EXPECTED


def test_a_row_of_latex_keeps_its_line(read):
    assert read(PAPER).frame["line"].tolist() == [12, 13, 15, 15]


def test_per_divides_by_one_unit_each_time(read):
    text = (
        r"$T$/K & $p$/bar & $C_p$ / \si{\kilo\joule\per\kilogram\per\kelvin} \\" "\n300 & 1 & 1.04"
    )
    assert read(text).frame["cp"].tolist() == pytest.approx([1040 * 0.028])


def test_exponents_that_the_table_would_drop_are_refused(refusal):
    assert "exponents" in refusal(PAPER.replace("round-mode=none", "drop-exponent"))


RECORDS = [dict(zip(UNITS, row, strict=True)) for row in ROWS]
JSON = {
    **{
        kind: FRAME.to_json(orient=kind)
        for kind in ("records", "columns", "index", "split", "table")
    },
    "lines": FRAME.to_json(orient="records", lines=True),
    "with a comment": "// Run 4\n" + FRAME.to_json(orient="records"),
    "lists": json.dumps(FRAME.to_dict("list"), indent=1),
    "rows": json.dumps([list(FRAME), *ROWS]),
    "units apart": json.dumps({"title": "Run 4", "units": UNITS, "data": RECORDS}),
    "values with units": json.dumps(
        [{key: {"value": row[key], "unit": UNITS[key]} for key in row} for row in RECORDS]
    ),
    "isotherms": json.dumps(
        [
            {"T [K]": T, "points": points.drop(columns="T [K]").to_dict("records")}
            for T, points in FRAME.groupby("T [K]")
        ]
    ),
}


@pytest.mark.parametrize("name", JSON)
def test_json(read, name):
    assert values(read(JSON[name])) == EXPECTED


@pytest.mark.parametrize("lacking", ['"T [K]":null,', ""])
def test_a_value_that_a_record_lacks_is_not_taken_from_the_last(read, lacking):
    table = read(JSON["records"].replace('"T [K]":300,', lacking, 1))
    assert values(table) == [*EXPECTED[:2], EXPECTED[3]]
    assert table.warnings


@pytest.mark.parametrize(
    "text, expected", [(JSON["records"][:-20], "not well-formed JSON"), ('{"a": []}', "no rows")]
)
def test_json_that_is_no_table_is_refused(refusal, text, expected):
    assert expected in refusal(text)
