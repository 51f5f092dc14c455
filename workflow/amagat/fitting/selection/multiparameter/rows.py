"""Each measurement as a row that is linear in the coefficients of the terms.

Its residual is (calc − obs)/σ: exactly so for the estimate about which it is taken, and to first
order for an equation near that.
"""

from dataclasses import replace

import numpy as np

from amagat.fitting.data.measurements import Measurements
from amagat.fitting.selection.multiparameter.dome import Dome, maxwell
from amagat.models.multiparameter.basis import Basis, Joined
from amagat.models.multiparameter.helmholtz import Helmholtz
from amagat.numerics.arrays import COMPLEX_STEP, Array
from amagat.numerics.least_squares import Linear
from amagat.thermo.model import Model
from amagat.thermo.observables.saturated import SaturatedDensity, VapourPressure
from amagat.thermo.observables.volumetric import AmagatUnits

# Where (∂ln p/∂ln ρ) is below this, within some 5 % of the critical temperature, an error of the
# pressure or the thermometer outweighs that of the density. Such a point is judged by its pressure.
SOFT = 0.25
# The stiffness of a liquid is taken for at least the first times (ρ/ρc − the second)².
_LIQUID_STIFFNESS = (0.5, 1.5)
_VAPOUR_STEPS, _STIFF_VAPOUR = 3, 0.5  # Newton's steps to a vapour's density, where s is above this
_LONGEST_STEP = 0.01  # of a density, from the measured one towards the estimate's
_FAR_FROM_CRITICAL = 1.7  # ρ/ρc of a saturated liquid that is not soft
_BLOCK = 500  # rows at a time, for each of which every term is stepped


def linear_rows(data: Measurements, model: Model, basis: Basis, dome: Dome) -> tuple[Linear, Array]:
    """Return the rows for calc − obs in the basis, and the residuals of the estimate `model`."""
    both = basis if basis is dome.estimate.basis else Joined(basis, dome.estimate.basis)
    with np.errstate(all="ignore"):
        if isinstance(data.observable, VapourPressure | SaturatedDensity):
            rows = _saturated(data, model, both, dome)
        elif data.observable.is_pvT and not isinstance(data.observable, AmagatUnits):
            rows = _volumetric(data, model, both, dome)
        else:
            blocks = (slice(start, start + _BLOCK) for start in range(0, len(data), _BLOCK))
            rows = Linear.stacked([_tangent(data.take(some), model, both, dome) for some in blocks])
    own = rows.matrix[:, -len(dome.estimate.basis) :] @ dome.estimate.coefficients - rows.target
    return Linear(rows.matrix[:, : len(basis)], rows.target), own


def _compression(basis: Basis, T: Array, rho: Array) -> Linear:
    """Return rows whose residuals are Z at these states."""
    excess = basis.in_temperature(T, 0)[0] * basis.in_isotherm(rho)[0]
    return Linear(excess.T, -np.ones(len(T)))


def _density_per_compression(T: Array, rho: Array, Z: Array, dome: Dome) -> Array:
    """Return Δln ρ at the measured p, for a unit error in Z at the measured density."""
    _, stiffness = dome.estimate.isotherm(T)(rho)
    # An early estimate may take a liquid for unstable.
    factor, onset = _LIQUID_STIFFNESS
    least = np.maximum(SOFT * Z, factor * np.maximum(rho / dome.critical.rho - onset, 0) ** 2)
    return -1 / np.maximum(stiffness, least)


def _volumetric(data: Measurements, model: Model, basis: Basis, dome: Dome) -> Linear:
    T, measured, Z = data.states(model)
    if data.quantity == "p":
        matrix, target = _compression(basis, T, measured)
        return Linear(matrix, target + Z).times(data.values / Z)
    # Taken at the measured densities, the rows would hold their errors, and least squares would
    # then soften the liquid until those no longer show. So they are taken at the estimate's own.
    pressure, stiffness = dome.estimate.isotherm(T)(measured)
    step = np.clip((Z - pressure / measured) / stiffness, -_LONGEST_STEP, _LONGEST_STEP)
    step = np.where(stiffness > SOFT * Z, step, 0)
    rho, Z = measured * (1 + step), Z / (1 + step)
    matrix, target = _compression(basis, T, rho)
    slope = _density_per_compression(T, rho, Z, dome) * (1 + step)
    rows = Linear(matrix, target + Z - step / slope).times(slope)
    return rows.times(data.values * (1 if data.quantity == "rho" else -1))


def _saturated(data: Measurements, model: Model, basis: Basis, dome: Dome) -> Linear:
    T, RT = data.temperatures, model.conventions.gas_constant * data.temperatures
    vapour, liquid = dome.densities(T)
    pressure = maxwell(basis, T, vapour, liquid)
    if isinstance(data.observable, VapourPressure):
        # About the vapour that has the measured pressure, the row holds however far off p_sat is.
        for _ in range(_VAPOUR_STEPS):
            p_RT, stiffness = dome.estimate.isotherm(T)(vapour)
            change = np.log(data.values / RT / p_RT) * p_RT / (vapour * stiffness)
            vapour = vapour * np.exp(np.where(stiffness > _STIFF_VAPOUR, np.nan_to_num(change), 0))
        pressure = maxwell(basis, T, vapour, liquid)
        return Linear(pressure.matrix, pressure.target + data.values / RT).times(RT)
    rho = data.values
    if data.quantity == "rho_vapour":
        pressure = maxwell(basis, T, np.where(rho < dome.critical.rho / 2, rho, vapour), liquid)
    step = np.clip(liquid / rho - 1, -_LONGEST_STEP, _LONGEST_STEP)
    step *= (data.quantity == "rho_liquid") & (rho > _FAR_FROM_CRITICAL * dome.critical.rho)
    rho = rho * (1 + step)
    own = _compression(basis, T, rho)
    gap = Linear(own.matrix - pressure.matrix / rho[:, None], own.target - pressure.target / rho)
    Z = np.minimum(dome.estimate.isotherm(T)(vapour)[0] / rho, 1)
    matrix, target = gap.times(_density_per_compression(T, rho, Z, dome) * rho)
    return Linear(matrix, target - step * data.values)


def _tangent(data: Measurements, model: Model, basis: Basis, dome: Dome) -> Linear:
    """Return the linear rows of any quantity, by a complex step in each term's coefficient."""
    estimate = dome.estimate
    coefficients = np.append(np.zeros(len(basis) - len(estimate.basis)), estimate.coefficients)
    whole = Helmholtz.on_basis(basis, coefficients)
    stack = whole.perturbed(list(whole.units)).replace(unperturbed=estimate)  # which is the same
    stepped = data.predict(replace(model, formula=stack)) + np.zeros((len(basis), 1))
    slopes = stepped.imag.T / COMPLEX_STEP
    return Linear(slopes, data.values - stepped[0].real + slopes @ coefficients)
