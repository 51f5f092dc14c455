"""Headings and cells as people write them."""

import numpy as np
import pytest

from amagat.core.quantities import QUANTITIES
from amagat.core.units import Conventions, conversion, parse_value
from amagat.tables.text.headings import read_heading
from amagat.tables.text.numbers import read_number

M = 0.028
ATM = 101325

# A heading, its quantity, and the SI value of a cell that holds 1.
HEADINGS = [
    *(
        (text, "T", 1)
        for text in (
            "T/K",
            "T / K",
            "T(K)",
            "t [k]",
            "TEMPERATURE, K",
            "Temp. in K",
            "T_K",
            "T K",
            "K",
            "T90/K",
            "Texp/K",
            "T/Kᵃ",
            "Temperature T (K)",
            "Temperature [Kelvin]",
            "T (°K)",
        )
    ),
    *(
        (text, "T", 274.15)
        for text in (
            "t (°C)",
            "t/℃",
            "θ/ºC",
            "T [C]",
            "Temp_C",
            "T deg C",
            "t°C",
            "T [oC]",
            "T (Â°C)",
            "Température (°C)",
            "°C",
            r"$t/^\circ$C",
            "T (degrees Celsius)",
        )
    ),
    ("T (°F)", "T", 273.15 - 31 / 1.8),
    ("T [°R]", "T", 1 / 1.8),
    *(
        (text, "p", 1e6)
        for text in (
            "p/MPa",
            "P/Mpa",
            "P (MPA)",
            "p [mpa]",
            "p_exp/MPa",
            "p (abs) [MPa]",
            "p [MPa abs]",
            "p [N/mm2]",
            "压力（MPa）",
            "p/(10^6 Pa)",
            "10⁻⁶ p/Pa",
            "p·10⁻⁶, Pa",
            "p<sub>exp</sub>/MPa",
        )
    ),
    *(
        (text, "p", 1e5)
        for text in ("p [bara]", "p [bar(a)]", "PRESSURE_BAR", "p/10⁵ Pa", "p [1e5 Pa]")
    ),
    ("p/atm", "p", ATM),
    ("p/Torr", "p", ATM / 760),
    ("p (mm Hg)", "p", ATM / 760),
    ("p [m Hg]", "p", ATM / 0.76),
    ("p [kgf/cm²]", "p", 98066.5),
    ("p, kg/cm2", "p", 98066.5),
    ("PSIA", "p", 6894.757293168),
    ("p (lb/sq in)", "p", 6894.757293168),
    *(
        (text, "rho", 1 / M)
        for text in (
            "ρ/(kg·m⁻³)",
            "ρ/kg m-3",
            "ρ/kg.m−3",
            "ρ / kgm-3",
            "RHO [KG/M3]",
            "Mass density, kg/m3",
            "d (g/l)",
            "𝜌 (kg/m^3)",
            r"$\rho$/(kg m$^{-3}$)",
            "10³ρ/(g·cm⁻³)",
            "103 ρ/(g cm-3)",
            "Tiheys [kg/m**3]",
            "rho_kg_m-3",
            "density_kg_per_m3",
            "rho_kg_m3",
        )
    ),
    *(
        (text, "rho", 1e3)
        for text in (
            "ρ/(mol dm-3)",
            "Density (mol/l)",
            "ρn/(kmol/m³)",
            "c [mol/L]",
            "Density (moles/liter)",
        )
    ),
    ("density (lbm/ft3)", "rho", 16.01846337 / M),
    *(
        (text, "v", 1e-6)
        for text in ("Vm/(cm3 mol-1)", "V [cc/mole]", "Molar volume (mL/mol)", "v/cm3mol-1")
    ),
    ("specific volume [m3/kg]", "v", M),
    *(
        (text, "Z", 1)
        for text in (
            "Z",
            "z",
            "Z [-]",
            "Z (1)",
            "pV/RT",
            "Z = pV/(RT)",
            "Z-factor",
            "Z_exp",
            "Compressibility factor, Z",
        )
    ),
    ("pV [L·atm/mol]", "pv", 101.325),
    ("pv (Amagat units)", "pv_amagat", 1),
    ("d [Amagat]", "rho_amagat", 1),
    *(
        (text, "B", 1e-6)
        for text in (
            "B/(cm³/mol)",
            "B(T) [cm3/mol]",
            "B·10^6 [m3/mol]",
            "B×10⁶/(m³·mol⁻¹)",
            "10^6 B, m3/mol",
            "B [10^-6 m3/mol]",
            "B/(10−6 m3 mol−1)",
            "B x 1e6 (m3/mol)",
        )
    ),
    ("−B [cm3/mol]", "B", -1e-6),
    *((text, "C", 1e-12) for text in ("C/(cm6 mol-2)", "C [(cm³/mol)²]")),
    ("10^3 μ [K/atm]", "mu_JT", 1e-3 / ATM),
    ("µJT (°C/bar)", "mu_JT", 1e-5),
    ("Joule-Thomson (F/psia)", "mu_JT", 1 / 1.8 / 6894.757293168),
    ("μ·Cp [cal/(mol atm)]", "mu_cp", 4.184 / ATM),
    *(
        (text, "cp", 1)
        for text in (
            "Cp (J/mol*K)",
            "Cp,m/(J·K⁻¹·mol⁻¹)",
            "c_p [J/K/mol]",
            "CP (J/MOL K)",
            "Cp/Jmol-1K-1",
            "Cp [J/(mol.K)]",
            "Cp (J/mol-K)",
        )
    ),
    ("cv [kJ/(kg K)]", "cv", 1e3 * M),
    ("Cp, cal/g °C", "cp", 4184 * M),
    ("Cp, cal/(mole deg)", "cp", 4.184),
    ("Cp [Btu/(lb °F)]", "cp", 4186.8 * M),
    *(
        (text, "w", 1)
        for text in ("w/(m/s)", "c/m·s⁻¹", "u (m s-1)", "Sound Spd. (m/s)", "Äänennopeus [m/s]")
    ),
    ("T₁/K", "T1", 1),
    ("Outlet temperature (K)", "T2", 1),
    ("p_2 [atm]", "p2", ATM),
    ("−ΔS [cal/(mol K)]", "entropy_drop", 4.184),
]


@pytest.mark.parametrize(("text", "name", "value"), HEADINGS)
def test_heading(text, name, value):
    heading, quantity = read_heading(text), QUANTITIES[name]
    assert (heading.role, heading.name, heading.fault) == ("quantity", name, "")
    convert = conversion(
        heading.unit, quantity.unit, Conventions(molar_mass=M), difference=quantity.difference
    )
    assert convert.to_si(heading.multiplier) == pytest.approx(value, rel=1e-9, abs=0)


@pytest.mark.parametrize(
    "text",
    [
        "ρcalc/(kg/m3)",
        "ρ_EOS [kg/m3]",
        "Δρ/(kg/m3)",
        "Tc/K",
        "ln(p/Pa)",
        "T - 273.15 [K]",
        "Cp/Cv",
        "μ [µPa s]",
        "(Z-1)/p",
        "p_atm [hPa]",
        "Cp° [J/(mol K)]",
        "rho (REFPROP) [kg/m3]",
        "T/Tc",
        "p^2 [bar]",
    ],
)
def test_what_is_not_a_measurement_is_not_taken_for_one(text):
    heading = read_heading(text)
    assert not heading.is_quantity or heading.fault


@pytest.mark.parametrize(
    "text",
    [
        "p [barg]",
        "psig",
        "p/kPa(g)",
        "p [atü]",
        "Gauge pressure (bar)",
        "p (gauge) [bar]",
        "Überdruck [bar]",
        "p_g/bar",
        "p [bar g]",
    ],
)
def test_gauge_pressures(text):
    assert read_heading(text).gauge


@pytest.mark.parametrize(
    ("text", "mark", "value", "uncertainty"),
    [
        ("1.5D-03", ".", 1.5e-3, None),
        ("−1.5×10⁻³", ".", -1.5e-3, None),
        ("1.5 x 10^3", ".", 1500, None),
        ("1,5·10-3", ",", 1.5e-3, None),
        ("0·986", ".", 0.986, None),
        ("– 12", ".", -12, None),
        (".5", ".", 0.5, None),
        ("1,234.5", ".", 1234.5, None),
        ("1.234,5", ",", 1234.5, None),
        ("1\u202f234,5", ",", 1234.5, None),
        ("1'234.5", ".", 1234.5, None),
        ("0.986 581 9", ".", 0.9865819, None),
        ("１２．５", ".", 12.5, None),
        *((f"1.23{mark}", ".", 1.23, None) for mark in ("*", "ᵃ", "†", " b", "[a]", "^a")),
        ("1.234(5)", ".", 1.234, 0.005),
        ("1.234 (12)", ".", 1.234, 0.012),
        ("12.3(1.2)", ".", 12.3, 1.2),
        ("1234(5)", ".", 1234, 5),
        ("1.234(5)e-3", ".", 1.234e-3, 5e-6),
        ("1,234 ± 0,005", ",", 1.234, 0.005),
        ("200+/-1%", ".", 200, 2),
        ("(1.2 ± 0.1)×10³", ".", 1200, 100),
        ("1.2e3 +- 1e1", ".", 1200, 10),
    ],
)
def test_number(text, mark, value, uncertainty):
    number = read_number(text)
    assert number.value(mark) == value
    np.testing.assert_allclose(number.uncertainty(mark), uncertainty or np.nan)


@pytest.mark.parametrize(
    "text", ["7O.0", "1.2.3", "1.23²", "1_000", "<0.1", "10-20", "1.2e", "12 34", "1.2 ± 0.1×10³"]
)
def test_what_is_not_one_number(text):
    assert read_number(text) is None


def test_a_source_has_its_own_ice_point_and_calorie():
    old = Conventions(ice_point=273.13, calorie=4.188)
    assert parse_value("0 °C", "K", old) == 273.13
    assert parse_value("32 degF", "K", old) == pytest.approx(273.13)
    assert parse_value("9 degF", "K", old, difference=True) == pytest.approx(5)
    assert parse_value("1 kcal/mol", "J/mol", old) == pytest.approx(4188)


@pytest.mark.parametrize(
    "unit",
    [
        "kPa",
        "MPa",
        "bar",
        "atm",
        "at",
        "torr",
        "psi",
        "inHg",
        "mol/L",
        "lb/ft^3",
        "cm^3/mol",
        "cal_15",
        "Btu",
        "eV",
        "angstrom",
        "dyn",
        "degR",
    ],
)
def test_units_agree_with_pints_own_definitions(unit, full_registry):
    expected = full_registry.Quantity(1.0, unit).to_base_units()
    si_unit = {"kg/m/s**2": "Pa", "mol/m**3": "mol/m^3", "m**3/mol": "m^3/mol"}
    target = f"{expected.units:~C}"
    assert conversion(unit, si_unit.get(target, target)).factor == pytest.approx(
        expected.magnitude, rel=2e-7, abs=0
    )


@pytest.fixture(scope="module")
def full_registry():
    import pint

    return pint.UnitRegistry()


def test_a_conversion_leaves_no_trace_of_binary_arithmetic():
    hundredths = np.arange(1, 20_000)
    assert (conversion("MPa", "Pa").to_si(hundredths / 100) == hundredths * 10_000).all()
    assert (conversion("degC", "K").to_si(-hundredths / 100) == (27315 - hundredths) / 100).all()
    assert (conversion("mL/mol", "m^3/mol").to_si(hundredths / 100) == hundredths / 1e8).all()
    assert repr(parse_value("2.05 MPa", "Pa")) == "2050000.0"
    long = np.random.default_rng(0).uniform(1, 10, 1000)
    np.testing.assert_allclose(conversion("MPa", "Pa").to_si(long), long * 1e6, rtol=1e-15)
