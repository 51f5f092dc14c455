"""Critical constants and ideal gases from the tables of `chemicals`, which take 1 s to load."""

import re
from collections.abc import Callable
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from amagat.core.units import MODERN
from amagat.fluids import compounds
from amagat.fluids.formulas import NAME_AND_FORMULA, atoms_of
from amagat.fluids.ideal_gas import IdealGas
from amagat.fluids.real_fluid import ESTIMATED, MEASURED, Origin, RealFluid
from amagat.numerics.rounding import significant

# The sources by their names in `chemicals`, best first. Some compilations fill their gaps with
# estimates and do not mark them, so a value that only they have is taken for one.
_SOURCES = {
    "HEOS": ("REFPROP's equation", False),
    "IUPAC": ("the IUPAC reviews", False),
    "MATTHEWS": ("Mathews's review", False),
    "CRC": ("the CRC Handbook", False),
    "WEBBOOK": ("the NIST WebBook", False),
    "PSRK": ("the tables of PSRK", True),
    "PD": ("Passut and Danner", True),
    "PINAMARTINES": ("Piña-Martinez et al.", True),
    "YAWS": ("Yaws's compilation", True),
    "WILSON_JASPERSON": ("Wilson and Jasperson's method", True),
    "JOBACK": ("Joback's method", True),
    "FEDORS": ("Fedors's method", True),
    "ACENTRIC_DEFINITION": ("a correlation of the vapour pressure", True),
}
_CRITICAL_Z = (0.1, 0.35)  # constants from several sources that give another Zc do not agree
_JOBACK_RANGE = (273.0, 1000.0)  # K
_HOTTEST = 1500.0  # K; a table's hotter part would cost accuracy where fluids are measured
_MODES = np.geomspace(100, 6000, 16)  # K
_LARGEST_MISS = 0.03  # of a table's Cp°, beyond which that is not the curve of any molecule


class _HeatCapacity(NamedTuple):
    function: Callable[[float], float]  # of T, in J/(mol·K)
    limits: tuple[float, float]
    source: str


@cache
def cas_number(name: str) -> str | None:
    """Return the CAS number of the one compound that has this name, or None."""
    if re.fullmatch(r"\d{2,7}-\d\d-\d", name.strip()):
        return name.strip()
    if listed := compounds.with_formula(name):
        # The list may have just one of the isomers that a formula with two carbons can mean.
        return listed[0].cas if len(listed) == 1 and atoms_of(name)["C"] < 2 else None
    if listed := compounds.named(name):
        return listed[0].cas if len(listed) == 1 else None
    parts = NAME_AND_FORMULA.fullmatch(name)
    if parts and (listed := compounds.named(parts[1])):
        same = [one for one in listed if one in compounds.with_formula(parts[2])]
        return same[0].cas if len(same) == 1 else None
    # The tables hold many compounds that the short list of names lacks.
    numbers = _numbers_by_name().get((parts[1] if parts else name).strip().lower(), set())
    return next(iter(numbers)) if len(numbers) == 1 else None


@cache
def _numbers_by_name() -> dict[str, set[str]]:
    from chemicals import critical

    numbers: dict[str, set[str]] = {}
    tables = critical.critical_data_IUPAC, critical.critical_data_CRC, critical.critical_data_Yaws
    for table in tables:
        for number, name in table["Chemical"].items():
            numbers.setdefault(str(name).strip().lower(), set()).add(number)
    return numbers


@cache
def tabulated_constants(cas: str) -> RealFluid | None:
    """Return the critical constants, each from its best source, or None unless all are known."""
    from chemicals import acentric, critical

    lookups = {
        "Tc": (critical.Tc, critical.Tc_methods),
        "pc": (critical.Pc, critical.Pc_methods),
        "ρc": (critical.Vc, critical.Vc_methods),
        "ω": (acentric.omega, acentric.omega_methods),
    }
    values, origins = [], []
    for symbol, (value_of, methods_of) in lookups.items():
        available = methods_of(cas)
        if (method := next((name for name in _SOURCES if name in available), None)) is None:
            return None
        values.append(float(value_of(cas, method=method)))
        origins.append(Origin(symbol, *_SOURCES[method]))
    Tc, pc, volume, omega = values
    if not (Tc > 0 and _CRITICAL_Z[0] < pc * volume / (MODERN.gas_constant * Tc) < _CRITICAL_Z[1]):
        return None
    uncertainty = ESTIMATED if origins[0].is_estimate else MEASURED
    return RealFluid(Tc, pc, 1 / volume, omega, (), uncertainty, origins)


@cache
def tabulated_ideal_gas(cas: str) -> IdealGas | None:
    """Return the best table's Cp° as a constant and Planck-Einstein terms, or None.

    Those have exact integrals, and level off beyond the table's range as a molecule's Cp° does.
    """
    from scipy.optimize import nnls

    for function, (low, high), source in _heat_capacities(cas):
        T = np.geomspace(low, min(high, _HOTTEST), 60)
        cp = np.array([function(float(one)) for one in T])
        if not (cp > 2 * MODERN.gas_constant).all():
            continue
        thetas = [significant(theta, 3) for theta in _MODES]
        terms = [np.ones(len(T)), *(IdealGas((), ((1.0, x, 1.0),)).cp(T) for x in thetas)]
        matrix = np.transpose(terms / cp)
        weights = nnls(matrix, np.ones(len(T)), maxiter=1000)[0]
        if np.abs(matrix @ weights - 1).max() < _LARGEST_MISS:
            constant, *sizes = weights.tolist()
            modes = tuple((n, x, 1.0) for n, x in zip(sizes, thetas, strict=True) if n)
            return IdealGas(((constant, 0.0),), modes, source, (float(T[0]), float(T[-1])))
    return None


def _heat_capacities(cas: str) -> list[_HeatCapacity]:
    """Return each table's Cp° of the compound, best first."""
    from chemicals import heat_capacity, miscdata

    found = []
    for table, function, count, source in (
        (heat_capacity.TRC_gas_data, heat_capacity.TRCCp, 8, "the TRC tables"),
        (heat_capacity.Cp_data_Poling, heat_capacity.Poling, 5, "Poling et al."),
    ):
        if cas in table.index:
            low, high, *a = table.loc[cas, ["Tmin", "Tmax", *(f"a{i}" for i in range(count))]]
            if np.isfinite([low, high, *a]).all():
                own = partial(_with_coefficients, function, a)
                found.append(_HeatCapacity(own, (low, high), f"{source} (in chemicals)"))
    if shomate := heat_capacity.WebBook_Shomate_gases.get(cas):
        limits = (shomate.Tmin, shomate.Tmax)
        found.append(_HeatCapacity(shomate.calculate, limits, "the NIST WebBook (in chemicals)"))
    if (number := int(cas.replace("-", ""))) in miscdata.joback_predictions.index:
        cubic = miscdata.joback_predictions.loc[number, [f"Cpg{i}" for i in range(4)]]
        source = "Joback's method (in chemicals), which is an estimate"
        found.append(_HeatCapacity(np.polynomial.Polynomial(list(cubic)), _JOBACK_RANGE, source))
    return [one for one in found if 0 < one.limits[0] < _HOTTEST]


def _with_coefficients(function: Callable[..., float], values: list[float], T: float) -> float:
    return function(T, *values)
