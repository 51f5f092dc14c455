"""Every layout here holds the same six states."""

from textwrap import dedent

import numpy as np
import pytest

STATES = [
    (250, 1e6, 0.991),
    (250, 2e6, 0.982),
    (250, 10e6, 0.953),
    (300, 1e6, 0.998),
    (300, 2e6, 0.997),
    (300, 10e6, 1.005),
]


def long(header, row, end=""):
    """`row` is a template with T in K, p in MPa and Z."""
    rows = [row.format(T=T, p=round(p / 1e6), Z=Z) for T, p, Z in STATES]
    return "\n".join([header, *rows, end])


def blocks(top, caption, row="{p},{Z}"):
    lines = [top]
    for T, p, Z in STATES:
        lines += [caption.format(T=T, t=T - 273.15)] * (p == 1e6)
        lines.append(row.format(p=round(p / 1e6), Z=Z))
    return "\n".join(lines)


def grid(top, row="{p},{a},{b}"):
    pairs = zip(STATES[:3], STATES[3:], strict=True)
    return "\n".join([top, *(row.format(p=round(a[1] / 1e6), a=a[2], b=b[2]) for a, b in pairs)])


LONG = {
    "semicolons": long("T/K;p/MPa;Z", "{T};{p};{Z}").replace(".", ","),
    "excel's sep line": long("sep=;\nT/K;p/MPa;Z", "{T};{p};{Z}"),
    "quoted decimal commas": long('"T, K","p, MPa",Z', '{T},{p},"{Z}"').replace(".", ","),
    "padded commas": long("T [K] , p [MPa] , Z", " {T} , {p} , {Z} "),
    "trailing separators": long("T/K,p/MPa,Z,,", "{T},{p},{Z},,", ",,,,"),
    "tabs": long("T (K)\tp (MPa)\tZ", "{T}\t{p}\t{Z}"),
    "runs of tabs": long("Temperature (K)\tp (MPa)\tZ", "{T}\t\t{p}\t\t{Z}"),
    "tabs under a spaced header": long("T/K p/MPa Z", "{T}\t{p}\t{Z}"),
    "single spaces": long("T (K) p (MPa) Z", "{T} {p} {Z}"),
    "spaces round slashes": long("T / K p / MPa Z", "{T} {p} {Z}"),
    "long names, single spaces": long(
        "Temperature (K) Pressure (MPa) Compression factor", "{T} {p} {Z}"
    ),
    "spaces and decimal commas": long("T/K  p/MPa  Z", "{T},0  {p},0  {Z}").replace(".", ","),
    "aligned, unit row with a gap": long(
        "    T      Z      p\n    K           MPa", "{T:5}  {Z:5}  {p:5}"
    ),
    "aligned, with remarks": long(
        "T/K   p/MPa   Z       remark", "{T}   {p:<5}   {Z}   run 2, cell dry"
    ),
    "aligned, an empty column": long("T/K   p/MPa   u(p)/MPa   Z", "{T}   {p:<5}              {Z}"),
    "commented header": long("# measured in 2019, 3 runs\n# T/K p/MPa Z", "{T} {p} {Z}"),
    "commented row": long("T/K,p/MPa,Z\n#250,5,0.5", "{T},{p},{Z}"),
    "markdown": long(
        "# Data\n\n| *T*/K | **p/MPa** | $Z$ |\n|---:|:--:|---|", "| {T} | {p} | {Z} |"
    ),
    "markdown without edges": long("T/K | p/MPa | Z\n--- | --- | ---", "{T} | {p} | {Z}"),
    "latex": long(r"$T/\mathrm{K}$ & $p$/MPa & $Z$ \\ \hline", r"{T} & {p} & {Z} \\"),
    "latex numbers": long(r"$T$/K & $p$/MPa & $Z$ \\", r"{T} & \num{{{p}}} & ${Z}$ \\"),
    "row names of R": long('"T..K." "p..MPa." "Z"', '"7" {T} {p} {Z}'),
    "row names of R, tabs": long('"T_K"\t"p_MPa"\t"Z"', '"7"\t{T}\t{p}\t{Z}'),
    "data logger": long("X_Value,Bath (K),Cell temp (K),p (MPa),Z", "{p},280,{T},{p},{Z}"),
    "repeated units": long("T,p,Z\nK,MPa,", "{T},{p},{Z}").replace("\n300,1,", "\nK,MPa,\n300,1,"),
    "transposed": """
        Nitrogen
        T/K,250,250,250,300,300,300
        p/MPa,1,2,10,1,2,10
        Z,0.991,0.982,0.953,0.998,0.997,1.005""",
    "index column": long(",T [K],p [MPa],Z", "7,{T},{p},{Z}"),
    "number sign column": long("#,T [K],p [MPa],Z", "7,{T},{p},{Z}"),
    "dates": long("date;T [K];p [MPa];Z", "01.02.2020 10:15;{T};{p};{Z}")
    .replace("0.9", "0,9")
    .replace("1.005", "1,005"),
    "time called t": long("t [s],T [K],p [MPa],Z", "60,{T},{p},{Z}"),
    "room conditions": long("T_room [°C],p_amb [hPa],T [K],p [MPa],Z", "21,1013,{T},{p},{Z}"),
    "calculated beside measured": long(
        "T/K,p/MPa,Zcalc,Zexp,100(Zexp-Zcalc)/Zcalc", "{T},{p},0.9,{Z},-0.1"
    ),
    "metadata": long("Operator,Ann\nYear,2019\nCell volume,12.5,cm3\n\nT/K,p/MPa,Z", "{T},{p},{Z}"),
    "footnotes": long(
        "T/K,p/MPa,Z", "{T},{p},{Z}", "\na T, temperature; p, pressure\n1,after Smith"
    ),
    "summary row": long("T/K,p/MPa,Z", "{T},{p},{Z}", "Mean,4.3,0.988"),
    "unit row": long("T,p,Z\n[K],[MPa],[-]", "{T},{p},{Z}"),
    "unit row with a 1": long("T,p,Z\nK,MPa,1", "{T},{p},{Z}"),
    "name, symbol and unit rows": long(
        "Temperature,Pressure,Compression factor\nT,p,Z\nK,MPa,", "{T},{p},{Z}"
    ),
    "header cell of two lines": long('"T\n(K)","p\n(MPa)",Z', "{T},{p},{Z}"),
    "units in the cells": long("T,p,Z", "{T} K,{p} MPa,{Z}"),
    "foreign names": long("Lämpötila (K),Paine (MPa),Z", "{T},{p},{Z}"),
    "russian": long("Температура, К;Давление, МПа;Z", "{T};{p};{Z}"),
    "repeated header": long("T/K,p/MPa,Z", "{T},{p},{Z}").replace(
        "\n300,1,", "\n\nTable 1 (continued)\nT/K,p/MPa,Z\n300,1,"
    ),
    "second table in other units": (
        "T/K,p/MPa,Z\n250,1,0.991\n250,2,0.982\n250,10,0.953\n"
        "\np/bar,t/°C,Z\n10,26.85,0.998\n20,26.85,0.997\n100,26.85,1.005"
    ),
    "once a group, aligned": """
        T/K   p/MPa   Z
        250     1     0.991
                2     0.982
               10     0.953
        300     1     0.998
                2     0.997
               10     1.005""",
    "once a group, on its own row": blocks("T/K,p/MPa,Z", "{T},,", ",{p},{Z}"),
    "ditto marks": (
        "T/K\tp/MPa\tZ\n250\t1\t0.991\n″\t2\t0.982\n"
        "″\t10\t0.953\n300\t1\t0.998\n″\t2\t0.997\n″\t10\t1.005"
    ),
}
BLOCKS = {
    "T =": blocks("p/MPa,Z", "T = {T} K"),
    "latex": blocks(r"p/MPa & Z \\", r"\multicolumn{{2}}{{c}}{{$T = {T}$~K}} \\", r"{p} & {Z} \\"),
    "no spaces": blocks("p/MPa,Z", "T={T}K"),
    "celsius": blocks("p/MPa,Z", "t = {t:.2f} °C"),
    "true minus": blocks("p/MPa,Z", "{t:.2f} °C").replace("-", "−"),
    "unit in the name": blocks("p/MPa,Z", "T/K = {T}"),
    "unit in brackets": blocks("p/MPa,Z", "Temperature (K): {T}"),
    "bare": blocks("p/MPa,Z", "{T} K,"),
    "isotherm": blocks("p/MPa,Z", "Isotherm {T} K"),
    "numbered isotherm": blocks("p/MPa,Z", "Isotherm 2: T = {T} K (run 7)"),
    "with an uncertainty": blocks("p/MPa,Z", "T = ({T}.00 ± 0.01) K"),
    "in two scales": blocks("p/MPa,Z", "T = {T} K ({t:.2f} °C)"),
    "in prose": blocks("p/MPa,Z", "Results at {T} K"),
    "over three cells": blocks("p/MPa,Z,", "T =,{T},K"),
    "over two cells": blocks("p/MPa,Z", "T/K,{T}"),
    "comments": blocks("# p/MPa Z", "# T = {T} K", "{p} {Z}"),
    "header under each": blocks("Nitrogen from 250 K to 300 K", "\nT = {T} K\np/MPa,Z"),
    "header over each": blocks("", "p/MPa  Z\n--- T = {T} K ---", "{p:<5}  {Z}"),
    "markdown": blocks("", "## T = {T} K\n\n| p/MPa | Z |\n|---|---|", "| {p} | {Z} |"),
    "decimal commas": blocks("p/MPa;Z", "t = {t:.2f} °C", "{p};{Z}").replace(".", ","),
    "critical point in the title": blocks(
        "Tc = 126.2 K, room temperature = 20 °C\np/MPa,Z", "T = {T} K"
    ),
}
GRIDS = {
    "units across": grid("Z\np/MPa,250 K,300 K"),
    "a word over the grid": grid("Z\nValues,,\np/MPa,250 K,300 K"),
    "T = across": grid("Compressibility factor\np/MPa,T = 250 K,T = 300 K"),
    "title in prose": grid("Table 3. Compression factor Z of nitrogen\np/MPa,250 K,300 K"),
    "corner": grid("Z\np/MPa \\ T/K,250,300"),
    "axis above": grid("Z\n,T/K,\np/MPa,250,300"),
    "axis beside the side heading": grid("Z\np/MPa,T/K,\n,250,300"),
    "axis in the corner": grid("Z\nT/K,250,300\np/MPa,,"),
    "celsius axis": grid("Z\n,t/°C,\np/MPa,-23.15,26.85"),
    "quantity spanning": grid("p/MPa,Z,\n,250 K,300 K"),
    "quantity under each": grid(",250 K,300 K\np/MPa,Z,Z"),
    "condition in each heading": grid("p/MPa,Z (250 K),Z at 300 K"),
    "condition after an underscore": grid("p_MPa,Z_250K,Z_300K"),
    "aligned": grid("Z\np/MPa   250 K   300 K", "{p:5}   {a}   {b}"),
    "single spaces": grid("Z\np/MPa 250 K 300 K", "{p} {a} {b}"),
    "aligned with a corner": grid("Z\np/MPa\\T/K    250     300", "{p:9}   {a}   {b}"),
    "markdown": grid("**Z**\n\n| p/MPa | 250 K | 300 K |\n|--|--|--|", "| {p} | {a} | {b} |"),
    "pressure across": "Z\nT/K,1 MPa,2 MPa,100 bar\n250,0.991,0.982,0.953\n300,0.998,0.997,1.005",
    "continued": (
        "Z\nT/K,1 MPa,2 MPa\n250,0.991,0.982\n300,0.998,0.997\n"
        "\nT/K,10 MPa,20 MPa\n250,0.953,-\n300,1.005,"
    ),
}
SIDE_BY_SIDE = {
    "whole groups": grid("T/K,p/MPa,Z,T/K,p/MPa,Z", "250,{p},{a},300,{p},{b}"),
    "captions above": grid("T = 250 K,,,T = 300 K,\np/MPa,Z,,p/MPa,Z", "{p},{a},,{p},{b}"),
    "captions below": grid("p/MPa,Z,p/MPa,Z\n250 K,,300 K,", "{p},{a},{p},{b}"),
    "captions over cells": grid("T =,250,K,T =,300,K\np/MPa,Z,,p/MPa,Z,", "{p},{a},,{p},{b},"),
    "aligned": grid(
        "  T = 250 K        T = 300 K\np/MPa    Z       p/MPa    Z", "{p:4}   {a}     {p:4}   {b}"
    ),
    "one caption for both": (
        "p/MPa,Z,p/MPa,Z\nT = 250 K\n1,0.991,10,0.953\n"
        "2,0.982,,\nT = 300 K\n1,0.998,10,1.005\n2,0.997"
    ),
    "captions at different heights": (
        "p/MPa,Z,p/MPa,Z\nT = 250 K,,T = 250 K,\n1,0.991,10,0.953\n"
        "2,0.982,T = 300 K,\nT = 300 K,,2,0.997\n1,0.998,10,1.005"
    ),
    "two quantities under each": grid(
        "p/MPa,250 K,,300 K,\n,Z,u(Z),Z,u(Z)", "{p},{a},0.001,{b},0.001"
    ),
}
KINDS = {"long": LONG, "blocks": BLOCKS, "grid": GRIDS, "side by side": SIDE_BY_SIDE}


def states(table):
    return sorted(map(tuple, table.frame[["T", "p", "Z"]].round(6).to_numpy()))


@pytest.mark.parametrize(("kind", "name"), [(kind, name) for kind in KINDS for name in KINDS[kind]])
def test_layout(read, kind, name):
    table = read(dedent(KINDS[kind][name]))
    assert states(table) == STATES
    assert table.measured == ("Z",)
    assert not table.warnings


@pytest.mark.parametrize("end", ["\r\n", "\r", "\r\r\n"])
def test_line_ends(read, end):
    table = read(LONG["tabs"].replace("\n", end))
    assert table.frame["line"].tolist() == [2, 3, 4, 5, 6, 7]


@pytest.mark.parametrize(
    ("encoding", "header"),
    [
        *(
            (encoding, "t/°C,p/bar,ρ/(kg/m³)")
            for encoding in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")
        ),
        ("cp1252", "t/°C,p/bar,Dichte/(kg/m³)"),
        ("mac_roman", "t/°C,p/bar,rho/(kg/m3)"),
        ("cp850", "t/°C,p/bar,rho/(kg/m³)"),
        ("gbk", "温度/℃,压力/bar,密度/(kg/m3)"),
        ("cp932", "温度/℃,圧力/bar,密度/(kg/m3)"),
        ("cp1251", "Температура (°C),Давление (бар),Плотность (кг/м3)"),
        ("cp1253", "t/°C,p/bar,ρ/(kg/m³)"),
    ],
)
def test_encodings(read, encoding, header):
    frame = read(f"{header}\n0,1,1.232\n".encode(encoding)).frame
    np.testing.assert_allclose(frame[["T", "p", "rho"]], [[273.15, 1e5, 44]])


def test_columns_replace_the_header(read):
    table = read(long("a,b,c,d", "{T},x,{p},{Z}"), columns="T/K,-,p/MPa,Z")
    assert states(table) == STATES


def test_columns_name_a_grid(read):
    table = read(grid("p,cold,warm"), columns="p/MPa,Z at 250 K,Z at 300 K")
    assert states(table) == STATES


def test_a_grid_without_a_title_asks_for_the_quantity(read, refusal):
    text = grid("p/MPa,250 K,300 K")
    assert "--quantity Z" in refusal(text)
    assert states(read(text, quantity="Z")) == STATES


@pytest.mark.parametrize(
    "title", ["Density of nitrogen in kg/m3", "ρ/(kg·m⁻³)", "Density (kg m-3) of N2"]
)
def test_a_grid_takes_its_unit_from_the_title(read, title):
    table = read(f"{title}\np/bar,0 °C,50 °C\n1,1.232,1.036\n")
    np.testing.assert_allclose(table.frame["rho"], [44, 37])


def test_blocks_of_different_gases_stay_apart(read):
    text = "Nitrogen\nT/K,p/MPa,Z\n300,1,0.998\nArgon\n300,1,0.994\n"
    assert "several gases" in read(text).warnings[0]
    assert read(text, fluid="argon").frame["Z"].tolist() == [0.994]


def test_what_is_skipped_or_dropped_is_told_with_its_lines(read):
    table = read(
        "A title\nT/K,p/MPa,Z,colour\n300,1,0.998,red\n300,2,—,red\n300,,0.997,red\n300,4,1,red\n"
    )
    assert table.frame["line"].tolist() == [3, 6]
    told = " ".join(table.notes + table.warnings)
    for expected in ("Line 1: skipped", "Line 4: no value of Z", "Line 5: dropped", "'colour'"):
        assert expected in told


def test_an_illegible_temperature_is_not_taken_from_above(read):
    table = read(long("T/K,p/MPa,Z", "{T},{p},{Z}").replace("300,1,", ",1,"))
    assert states(table) == STATES[:3] + STATES[4:]


def test_notes_stay_short_for_a_large_file(read):
    table = read("T/K,p/MPa,Z\n" + "300,1,0.998\n300,2,\n" * 5000)
    assert len(table.frame) == 5000
    assert len(" ".join(table.notes)) < 200


AMBIGUOUS = {
    "no header": ("300,1,0.998\n", "--columns"),
    "empty": ("", "no rows of numbers"),
    "header alone": ("T/K,p/MPa,Z\n", "no rows of numbers"),
    "commas twice over": ("T/K,p/MPa,Z\n300,1,0,998\n", "line 2: there are more cells"),
    "row names without a heading": ('"T/K" "p/MPa" "Z"\n1 300 1 0.998\n', "--columns"),
    "thousands or decimals": ("T/K;p/kPa;Z\n300;1,000;1\n", "--decimal"),
    "two decimal marks": ("T/K;p/MPa;Z\n300;1.5;0.998\n300;2,5;0.997\n", "line 3"),
    "short row, not aligned": ("T/K p/MPa Z\n250 1 0.991\n2 0.982\n", "line 3"),
    "two pressures": ("T/K,p/MPa,p/bar,Z\n300,1.0,11.0,0.998\n", "both give p"),
    "two foreign temperatures": ("Bad [K],Zelle [K],p/MPa,Z\n300.0,301.0,1,0.998\n", "both give T"),
    "unknown unit": ("T/K,p/furlong,Z\n300,1,0.998\n", "'furlong'"),
    "swapped units": ("T [bar],p [K],Z\n300,1,0.998\n", "no unit of temperature"),
    "degrees of no scale": ("t [deg],p/MPa,Z\n25,1,0.998\n", "--columns"),
    "millipascals": ("T/K,p/mPa,Z\n300,1,0.998\n", "MPa may be meant"),
    "density without a unit": ("T/K,p/MPa,rho,w/(m/s)\n300,1,0.4,350\n", "'rho'"),
    "power of ten after the unit": ("T/K,B (m3/mol) x10^6\n300,-4.5\n", "power of ten"),
    "no temperature": ("p/MPa,Z\n1,0.998\n", '--given "T='),
    "no result": ("T/K,p/MPa,viscosity/(uPa s)\n300,1,18\n", "no column holds a measured"),
    "caption without a unit": (blocks("p/MPa,Z", "T = {T}"), "line 2"),
    "caption with a range": ("T = 250-300 K\np/MPa,Z\n1,0.998\n", "line 1"),
    "caption with a range in words": ("T = 250 K to 300 K\np/MPa,Z\n1,0.998\n", "line 1"),
    "garbled caption": (blocks("p/MPa,Z", "T = {T} K").replace("300", "3OO"), "line 6"),
    "garbled bare caption": (blocks("p/MPa,Z", "{T} K").replace("300", "3OO"), "line 6"),
    "caption that lost its unit": (blocks("p/MPa,Z", "{T} K").replace("300 K", "300"), "line 6"),
    "rows above the first caption": ("p/MPa,Z\n1,0.991\nT = 300 K\n1,0.998\n", "line 2"),
    "grid of numbers with no axis": (grid("Z\np/MPa,250,300"), "--columns"),
    "grid of (Z − 1)/p": (grid("Values of (Z − 1)/p\np/MPa,250 K,300 K"), "--quantity"),
    "garbled top of a grid": ("Z\np/MPa,250 K,3OO K,350 K\n1,0.991,0.998,1.001\n", "3OO K"),
    "word in a cell": ("T/K,p/MPa,Z\n300,1,0.998\n300,2,leak\n300,3,0.997\n", "'leak'"),
    "garbled row": ("T/K,p/MPa,Z\n300,1,0.998\n3O0,2.O,O.997\n300,3,0.997\n", "line 3"),
    "bracketed value": ("T/K,B/(cm3/mol)\n300,(4.5)\n310,-3\n", "'(4.5)'"),
    "another unit in a cell": ("T/K,p/MPa,Z\n300,1,0.998\n300,20 bar,0.997\n", "'20 bar'"),
    "open quotation mark": ('T/K,p/MPa,Z,note\n300,1,0.998,"a\n300,2,0.997,b"\n', "line 2"),
    "table of something else below": ("T/K,p/MPa,Z\n300,1,0.998\nfoo,bar2,baz\n1,2,3\n", "line 3"),
}


@pytest.mark.parametrize("name", AMBIGUOUS)
def test_what_could_be_misread_is_refused(refusal, name):
    text, expected = AMBIGUOUS[name]
    assert expected in refusal(text)
