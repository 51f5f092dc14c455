"""What is written, in any style, is read back."""

import csv
import io

import numpy as np
import pandas as pd
from hypothesis import HealthCheck, example, given, settings
from hypothesis import strategies as st

from amagat.core.errors import InputError
from amagat.core.quantities import QUANTITIES, header
from amagat.tables.output import csv_text, si_csv

seeded = settings(
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=[HealthCheck.function_scoped_fixture, HealthCheck.too_slow],
)
states = st.lists(
    st.tuples(st.floats(200, 900), st.floats(1e4, 2e7), st.floats(0.7, 1.3)), min_size=1, max_size=8
)
TEMPERATURES = {"K": (1, 0), "°C": (1, 273.15), "°F": (1 / 1.8, 459.67 / 1.8)}
PRESSURES = {"Pa": 1, "MPa": 1e6, "bar": 1e5, "atm": 101325, "Torr": 101325 / 760}


@seeded
@given(
    states,
    st.sampled_from(list(TEMPERATURES)),
    st.sampled_from(list(PRESSURES)),
    st.sampled_from(["{}/{}", "{} [{}]", "{} ({})", "{} / {}"]),
    st.sampled_from(
        [(",", "."), (";", ","), (";", "."), ("\t", ","), (" ", "."), ("   ", ","), (" | ", ".")]
    ),
    st.sampled_from([".9f", ".10e", ".10E", "+.9f"]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from([[], ["Nitrogen, run 3"], ["# 2019-05-01", ""]]),
    st.permutations(range(3)),
)
def test_any_style(read, rows, T_unit, p_unit, style, marks, digits, encoding, end, titles, order):
    (step, zero), (separator, mark) = TEMPERATURES[T_unit], marks
    lines = [[style.format("T", T_unit), style.format("p", p_unit), "Z"]]
    for T, p, Z in rows:
        numbers = ((T - zero) / step, p / PRESSURES[p_unit], Z)
        lines.append([format(number, digits).replace(".", mark) for number in numbers])
    text = end.join([*titles, *(separator.join(line[i] for i in order) for line in lines)])
    np.testing.assert_allclose(read(text.encode(encoding)).frame[["T", "p", "Z"]], rows, rtol=1e-7)


@seeded
@given(
    states,
    st.text(
        st.characters(exclude_categories=["C", "Z"]) | st.sampled_from(' ,;"=|\n'), max_size=12
    ),
)
@example([(300.0, 1e5, 1.0)], "=1+1")
@example([(300.0, 1e5, 1.0)], "T = 200 K")
@example([(300.0, 1e5, 1.0)], "a\n1,2,3")
def test_the_si_table_reads_as_itself(read, rows, remark):
    frame = pd.DataFrame(rows, columns=["T [K]", "p [Pa]", "Z"])
    table = read(csv_text(frame.assign(**{"u(Z)": 1e-3, "remark": remark})))
    assert table.frame[["T", "p", "Z"]].to_numpy().tolist() == list(map(list, rows))
    assert si_csv(read(si_csv(table))) == si_csv(table)


def test_every_quantity_reads_back_exactly(read):
    values = np.random.default_rng(0).uniform(1, 1.1, (5, len(QUANTITIES)))
    frame = pd.DataFrame(values, columns=list(QUANTITIES))
    frame[["T", "p", "rho"]] *= [300, 1e5, 40]
    frame.loc[2, "cp"] = np.nan
    for name in QUANTITIES:
        frame[f"u({name})"] = frame[name] / 700
    units = [header(name, QUANTITIES[name.removeprefix("u(").rstrip(")")].unit) for name in frame]
    table = read(csv_text(frame.set_axis(units, axis=1)))
    frame = frame.drop(columns=["V", "u(V)", "amount", "u(amount)"])  # needless beside a density
    pd.testing.assert_frame_equal(table.frame[list(frame)], frame, check_exact=True)
    assert not {"h", "s"} & set(table.measured)


HEADINGS = ["T/K", "p/bar", "Z", "u(Z)", "K", "gas", "x1", "printed calc", "T = 300 K", "300 K"]
cells = st.sampled_from([*HEADINGS, "300", "1", "0,9", "-", "", '"', "#", "1e999", "1.2(3)", "±"])


@settings(seeded, max_examples=150)
@given(st.lists(st.lists(cells, max_size=4), max_size=6), st.sampled_from(",; \t|"), st.booleans())
def test_any_jumble_is_read_or_refused_in_words(read, rows, separator, has_header):
    rows = [["T/K", "p/bar", "Z"]] * has_header + rows
    try:
        assert (read("\n".join(map(separator.join, rows))).frame["T"] > 0).all()
    except InputError as error:
        assert str(error).startswith("data.csv")


def test_text_stays_text_in_a_spreadsheet():
    texts = ["=SUM(A1)", "+a", "-b", "@c", " =d", "\te", 'f,"g"', "-1.5"]
    written = csv_text(pd.DataFrame({"=name": texts, "x": -1.0}))
    cells = [row[0] for row in csv.reader(io.StringIO(written))]
    assert cells == ["'=name", *("'" + text for text in texts[:6]), *texts[6:]]
