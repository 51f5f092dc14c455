"""An error in a mixture's composition, which all the rows of that mixture share.

It is one more unknown of the fit, with its stated uncertainty as a prior. It is so small that each
reading follows it linearly.
"""

from dataclasses import replace

import numpy as np

from amagat.core.quantities import QUANTITIES
from amagat.core.units import conversion
from amagat.fitting.data.measurements import Measurements
from amagat.fluids.mixture import Mixture, fractions_in, is_fraction
from amagat.numerics.arrays import COMPLEX_STEP, Array, imaginary
from amagat.thermo.model import Model
from amagat.thermo.observables.nuisance import Nuisance, Offset


def has_composition_errors(data: Measurements) -> bool:
    return bool(fractions_in(data.conditions)) and bool(_stated(data).any())


def without_composition_errors(data: Measurements) -> Measurements:
    return replace(
        data,
        uncertainties={name: u for name, u in data.uncertainties.items() if not is_fraction(name)},
        shared={key: one for key, one in data.shared.items() if not is_fraction(one.column)},
    )


def with_composition_errors(data: Measurements, model: Model) -> Measurements:
    """Turn stated uncertainties of composition into unknowns, with slopes from the model."""
    if model.mixture is None or not has_composition_errors(data):
        return without_composition_errors(data)
    x, stated = np.array(list(fractions_in(data.conditions).values())), _stated(data)
    # The components without an uncertainty make up the rest; or else the largest does.
    rest = (stated == 0) & (x > 0)
    rest |= ~rest.any(axis=0) & (np.arange(len(x))[:, None] == x.argmax(axis=0))
    labels, offsets = np.array(list(map(model.mixture.text, x.T))), {}
    for index, name in enumerate(model.mixture.names):
        counts = (stated[index] > 0) & (x[index] > 0) & ~rest[index]
        direction = np.eye(len(x))[:, [index]] - x * rest / np.sum(x * rest, axis=0)
        slope = _slope(data, model, x, direction) if counts.any() else 0.0
        for label in dict.fromkeys(labels[counts].tolist()):
            rows = counts & (labels == label)
            error = Nuisance(0.0, "", 0.0, float(np.median(stated[index, rows])))
            offsets[f"dx({name}) at {label}"] = Offset(error, slope * rows)
    return replace(without_composition_errors(data), offsets=offsets)


def _stated(data: Measurements) -> Array:
    """Return the stated standard uncertainty of each mole fraction (components × rows)."""
    found = {
        name: np.nan_to_num(data.uncertainties.get(name, 0 * x))
        for name, x in fractions_in(data.conditions).items()
    }
    for name, size, _ in data.shared.values():
        if name in found:
            found[name] = np.hypot(found[name], size)
    return np.array(list(found.values()))


def _slope(data: Measurements, model: Model, x: Array, direction: Array) -> Array:
    assert model.mixture is not None
    stepped, slope = x + imaginary(COMPLEX_STEP * direction), np.zeros(len(data))
    if model.formula.is_mixture:
        names = fractions_in(data.conditions)
        with np.errstate(all="ignore"):
            richer = data.at(**dict(zip(names, stepped, strict=True)))
            slope = richer.predict(model).imag / COMPLEX_STEP
    # What was weighed has been turned into moles with the molar mass of the stated composition.
    if growth := _mass_growth(model.mixture, x, direction):
        slope = slope + _mass_power(data, data.quantity) * data.values * growth[0]
        if power := _mass_power(data, "rho") * ("rho" in data.conditions):
            slope = slope - power * data.slope(model, "rho") * data.conditions["rho"] * growth[0]
    return np.nan_to_num(slope)


def _mass_growth(mixture: Mixture, x: Array, direction: Array) -> list[Array]:
    """Return a list with d ln M along this change of composition, or an empty one without M."""
    mass, change = mixture.molar_mass(list(x)), mixture.molar_mass(list(direction))
    return [] if mass is None or change is None else [np.asarray(change / mass)]


def _mass_power(data: Measurements, name: str) -> float:
    """Return the power of mass in a column's unit: 1 for kg/m³, −1 for J/(kg·K), 0 for mol/L."""
    if not data.units.get(name):
        return 0.0
    light, heavy = (
        conversion(data.units[name], QUANTITIES[name].unit, replace(data.conventions, molar_mass=M))
        for M in (1.0, 2.0)
    )
    return float(np.log2(light.factor / heavy.factor))
