"""Numbers, symbols and tables as they are printed."""

import math

import pandas as pd
import pytest

from amagat.analyses.result import Part
from amagat.core.formatting import fixed, rounded, scientific
from amagat.report.deviation_tables import deviation_table
from amagat.report.latex.tables import escaped, latex_table
from amagat.report.tables import frame_table
from amagat.report.typesetting import heading, prose


def marked(label):
    forms = {"italic": "*{}*", "sub": "_{}", "sup": "^{}", "tied": "[{}]", "roman": "{}"}
    return "".join(forms[style].format(text) for text, style in label)


def body(table):
    return [[marked(cell.label) for cell in row.cells] for row in table.body]


@pytest.mark.parametrize(
    ("value", "error", "expected"),
    [
        (1.09123, 0.01149, ("1.091", "0.011")),
        (-0.019432, 0.00238, ("−0.0194", "0.0024")),
        (115_634, 6390, ("115600", "6400")),
        (2.34567, 0.0996, ("2.35", "0.10")),
        (-0.0004, 0.25, ("0.00", "0.25")),
        (5.0, 0.0012, ("5.0000", "0.0012")),
        (1.23456, math.nan, ("1.235", "")),
        (1.23456, math.inf, ("1.235", "∞")),
        (1 / 3, 1e-17, ("0.3333", "")),
    ],
)
def test_a_value_is_rounded_to_the_second_digit_of_its_uncertainty(value, error, expected):
    assert rounded(value, error) == expected


def test_a_value_and_its_uncertainty_share_a_power_of_ten():
    assert scientific(-1.2345e-9, 6.7e-11) == ("−1.234 × 10⁻⁹", "0.067 × 10⁻⁹")


def test_signs():
    values = (-0.26, 0.26, -0.04, math.nan)
    assert [fixed(value, 1, signed=True) for value in values] == ["−0.3", "+0.3", "0.0", ""]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Cp and pv at -70 °C", "*C*_p and *pv* at [−70 °C]"),
        ("printed o-c: 1 → -1.", "printed o−c: 1 → −1."),
        ("B(T) at T/Tc = 2", "*B*(*T*) at *T*/*T*_c = 2"),
        ("Table IV B, Table V, lines 3-5 of run-1.csv", None),
        ("A fit by O. C. Bridgeman and T. C. Young, in μPa", None),
    ],
)
def test_only_symbols_are_set_as_symbols(text, expected):
    assert marked(prose(text)) == (expected or text)


def test_headings():
    assert marked(heading("u(B0) [cm^3/mol]")) == "*u*(*B*_0) [cm^3/mol]"
    assert marked(heading("p1-p2 [atm]")) == "*p*_1 − *p*_2 [atm]"


def test_an_uncertainty_stands_beside_its_value_and_sets_its_digits():
    frame = pd.DataFrame({"T [K]": [250.0, 300.0], "B": [-16.2789, 4.5], "u(B)": [0.0312, 1.26]})
    assert body(frame_table("b", "", frame)) == [
        ["250", "−16.279", "± 0.031"],
        ["300", "4.5", "± 1.3"],
    ]


def test_a_standard_error_sets_the_digits_of_its_interval():
    row = {"value": 0.018281, "standard error": 0.002518, "low": 0.013172, "unit": "L/mol"}
    table = frame_table("a", "", pd.DataFrame([row]))
    assert body(table) == [["0.0183", "0.0025", "0.0132", "L/mol"]]


def test_latex_is_booktabs_with_aligned_decimals():
    frame = pd.DataFrame({"name": ["one", "two"], "x [m^2]": [-1.25, 3], "u(x) [m^2]": [0.11, 1.5]})
    assert latex_table(frame_table("x", "Areas.", frame)).splitlines()[1:] == [
        *(r"\begin{table}", r"\centering", r"\caption{Areas.}\smallskip"),
        r"\begin{tabular}{lrr}",
        r"\toprule",
        r"name & \multicolumn{2}{c}{\textit{x} {[}m\textsuperscript{2}{]}} \\",
        r"\midrule",
        r"one & $-$1.25 & $\pm$ 0.11 \\",
        r"two & 3.0\hphantom{0} & $\pm$ 1.5\hphantom{0} \\",
        *(r"\bottomrule", r"\end{tabular}"),
        r"\par\smallskip\noindent{\footnotesize\raggedright "
        r"$\pm$ is one standard uncertainty.\par}",
        r"\end{table}",
    ]


def test_a_letter_that_pdflatex_lacks_has_a_stand_in():
    assert escaped("ö ə") == r"ö \ifdefined\Umathchar ə\else (U+0259)\fi{}"


def listing(obs, calc, decimals, repairs=(), **more):
    frame = pd.DataFrame({"p [atm]": range(1, len(obs) + 1), "obs": obs, "calc": calc, **more})
    frame["o-c"] = frame["obs"] - frame["calc"]
    rms = (frame["o-c"] ** 2).mean() ** 0.5
    part = Part(
        "", 0, len(frame), "Z", "", ["p [atm]"], decimals=decimals, rms=rms, repairs=repairs
    )
    return deviation_table("z", part, frame, titled=False)


def test_an_observation_gains_no_zero_that_its_source_lacks():
    assert body(listing([6.43, 7.80], [6.4297, 7.8081], decimals=2)) == [
        ["1", "6.43", "6.430", "0.000"],
        ["2", "7.80", "7.808", "−0.008"],
    ]


def test_each_repair_marks_the_cell_that_it_changed():
    notes = [(0, "p", "p: l → 1. A letter."), (0, "obs", "obs: 9.9 → 0.9. Too large.")]
    first, second = listing([0.9, 0.8], [0.91, 0.78], 1, repairs=notes).body
    assert [cell.note for cell in first.cells[:3]] == [
        "p: l → 1. A letter.",
        "obs: 9.9 → 0.9. Too large.",
        "",
    ]
    assert not any(cell.note for cell in second.cells)
