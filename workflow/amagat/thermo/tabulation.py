"""Every property of a model at many states, with the uncertainty that its fit gives each."""

from collections.abc import Mapping
from functools import partial

import numpy as np

from amagat.core.messages import Message, Setting
from amagat.core.progress import with_progress
from amagat.core.quantities import QUANTITIES, header
from amagat.fluids.ideal_gas import NO_HEAT_CAPACITY
from amagat.fluids.mixture import fraction_name
from amagat.models.correlations.properties import PropertyCorrelation
from amagat.numerics.arrays import COMPLEX_STEP, Array, Conditions, Mask, Objects, Phase
from amagat.thermo.correlated import missing_reasons, with_pressure
from amagat.thermo.density.solver import BLOCK
from amagat.thermo.model import Model
from amagat.thermo.observables.state import ExcessProperty
from amagat.thermo.prediction import predict
from amagat.thermo.saturation import coexistence
from amagat.thermo.state import State
from amagat.thermo.surrogate.posterior import half_width
from amagat.thermo.surrogate.tangent import by_surrogate

_STATES_FOR_U95 = 512  # at a time
_THERMAL = ("cv", "cp", "w", "mu_JT", "h", "s")
_BY_TEMPERATURE = ("mu_cp", "h_departure", "s_departure", "expansivity", "h_excess")
_REPEATS = ("v", "pv")  # of the density
_TEMPERATURE_ALONE = Message(
    "temperature-alone", "with no pressure or density, only B and C can be given."
)
_NO_PRESSURE = Message(
    "temperature-alone", "with no pressure, only the properties of saturation can be given."
)
_LEFT_OPEN = (
    "U95 is empty at {count:,} of the states, first in row {row}: they lie so far from the data "
    "that the real fluid may have no such state."
)
_MAY_CONDENSE = (
    "at {count:,} of the states, first in row {row}, the mixture may condense or be liquid. The "
    "model takes it as one phase, so compare these states with its dew point."
)
_NEAR_SATURATION = 1.0  # in ln p; no U95 of a vapour pressure is sought further from it
_SATURATION_NODES = 24  # temperatures at which it is calculated
_PHASE_OPEN = (
    "at {count:,} of the states, first in row {row}, the pressure is within U95 of the vapour "
    "pressure, so the real fluid may be in the other phase. U95 there is that of the phase shown."
)
_NO_MOLAR_MASS = Message(
    "no-molar-mass",
    "The speed of sound is left out. Fit with {mass} to have it.",
    mass=Setting("molar_mass"),
)


def tabulate(
    model: Model, conditions: Conditions, phase: Phase = "stable"
) -> tuple[dict[str, Array | Objects], list[Message]]:
    """Return columns headed `name [unit]`, and warnings. The conditions are T, or T with p or ρ.

    The conditions of a mixture include its mole fractions, unless the model is at a composition.
    """
    if isinstance(model.formula, PropertyCorrelation):
        conditions = with_pressure(model.formula, conditions)
    names, warnings = available(model, conditions)
    size = len(conditions["T"])
    values = {name: np.empty(size) for name in names}
    spread = {name: np.empty(size) for name in names} if model.covariance else {}
    reasons = np.full(size, "", object)
    for start in range(0, size, BLOCK):
        rows = slice(start, start + BLOCK)
        block = {name: column[rows] for name, column in conditions.items()}
        phases = phase if isinstance(phase, str) else phase[rows]
        found, reasons[rows] = _properties(model, names, block, phases)
        for name in names:
            values[name][rows] = found[name]
        if covariance := model.covariance:
            stepped, _ = _properties(model.perturbed(covariance.names), names, block, phases)
            for name in names:
                known = np.isfinite(found[name])
                # A property that no constant touches comes back as one row.
                steps = np.broadcast_to(stepped[name], (len(covariance.names), known.size))
                gradient = np.where(known, steps.imag / COMPLEX_STEP, np.nan)
                spread[name][rows] = covariance.spread(gradient)
    expanded, gaps = _expanded_uncertainties(model, values, conditions, phase)
    model = model.under(conditions)
    values = {**conditions, **values, **_composition(model, size)}
    columns: dict[str, Array | Objects] = {}
    units = _units(model)
    for name in (name for name in units if name in values):
        for label, source in ((name, values), (f"u({name})", spread), (f"U95({name})", expanded)):
            if (column := source.get(name)) is not None:
                finite = np.where(np.isfinite(column), column, np.nan)
                columns[header(label, units[name])] = finite
    for reason in sorted(set(reasons) - {""}):
        text = "no value at {count:,} of the states, first in row {row}: {reason}."
        warnings.append(_of_rows("no-state", text, reasons == reason, reason=reason))
        columns["remark"] = reasons
    if isinstance(model.formula, PropertyCorrelation):
        warnings += _in_the_other_phase(model, model.formula.phase, conditions, phase)
    elif {"p", "rho"} <= values.keys():
        warnings += _beyond_the_gas(model, values, phase) + _near_saturation(model, values, phase)
    return columns, [*model.cautions, *warnings, *model.range_warnings(**values), *gaps]


def _units(model: Model) -> dict[str, str]:
    """Return the unit of each column that a table may have, in the order of the columns."""
    units = {name: quantity.unit for name, quantity in QUANTITIES.items()}
    if model.mixture is None:
        return units
    x, phi = ([f"{symbol}({name})" for name in model.mixture.names] for symbol in ("x", "phi"))
    return {"T": "K", "p": "Pa"} | dict.fromkeys(x, "") | units | dict.fromkeys(phi, "")


def _composition(model: Model, size: int) -> dict[str, Array]:
    names = map(fraction_name, model.mixture.names if model.mixture else ())
    return {name: x + np.zeros(size) for name, x in zip(names, model.fractions, strict=False)}


def _expanded_uncertainties(
    model: Model, values: Mapping[str, Array], conditions: Conditions, phase: Phase
) -> tuple[dict[str, Array], list[Message]]:
    """Return U95 of each column, and warnings.

    A model that never had U95 gets no columns, and one for which it failed gets empty ones.
    """
    names, size = list(values), len(conditions["T"])
    if (surrogate := model.statistics.surrogate) is None or not names:
        return {}, []
    found = np.full((len(names), size), np.nan)
    if isinstance(surrogate, Message):
        return dict(zip(names, found, strict=True)), [surrogate]
    for start in with_progress(range(0, size, _STATES_FOR_U95), "U95"):
        rows = slice(start, start + _STATES_FOR_U95)
        block = {name: column[rows] for name, column in conditions.items()}
        phases = phase if isinstance(phase, str) else phase[rows]
        mean, spread = by_surrogate(model, surrogate, partial(_each, names, block, phases))
        with np.errstate(invalid="ignore"):
            found[:, rows] = half_width([values[name][rows] for name in names] - mean, spread)
    lost = (np.isnan(found) & np.isfinite(list(values.values()))).any(axis=0)
    gaps = [_of_rows("no-U95", _LEFT_OPEN, lost)] if lost.any() else []
    return dict(zip(names, found, strict=True)), gaps


def side_by_side(names: list[str], conditions: Conditions, phase: Phase, model: Model) -> Array:
    """Return several properties at the same states, one after another along the last axis."""
    return np.concatenate(_each(names, conditions, phase, model), axis=-1)


def _each(names: list[str], conditions: Conditions, phase: Phase, model: Model) -> list[Array]:
    found, _ = _properties(model, names, conditions, phase)
    return list(np.broadcast_arrays(*found.values()))


def _beyond_the_gas(model: Model, values: Mapping[str, Array], phase: Phase) -> list[Message]:
    if model.mixture:
        wet = model.mixture.may_condense(model.fractions, values["T"], values["p"])
        return [_of_rows("may-condense", _MAY_CONDENSE, wet)] if wet.any() else []
    if (real := model.real_fluid) is None:
        return []
    dense = values["rho"] > real.critical_density
    is_gas = values["rho"] <= real.critical_density
    found = [
        (
            "probably-liquid",
            "the real fluid is probably liquid, but the model gives a gas.",
            is_gas & real.is_liquid(values["T"], values["p"]) & np.not_equal(phase, "gas"),
        ),
        (
            "too-dense",
            "the density is above the critical one, where an equation for the gas seldom holds.",
            # A fitted model has the range of its data to go by.
            dense & (model.gas_only and not model.data_range),
        ),
    ]
    return [
        _of_rows(kind, "at {count:,} of the states, first in row {row}, " + text, rows)
        for kind, text, rows in found
        if rows.any()
    ]


def _in_the_other_phase(
    model: Model, measured: str, conditions: Conditions, phase: Phase
) -> list[Message]:
    """Warn of states at which the fluid is not in the phase to which a correlation was fitted."""
    if not (model.real_fluid and measured and "p" in conditions):
        return []
    T, p, real = conditions["T"], conditions["p"], model.real_fluid
    is_other = real.is_liquid(T, p) if measured == "gas" else real.is_gas(T, p)
    rows = is_other & np.not_equal(phase, measured)
    text = (
        "at {count:,} of the states, first in row {row}, the real fluid is probably not a {phase}, "
        "but the values are those of the {phase}."
    )
    return [_of_rows("other-phase", text, rows, phase=measured)] if rows.any() else []


def _near_saturation(model: Model, values: Mapping[str, Array], phase: Phase) -> list[Message]:
    """Warn of states whose stable phase is open, as they lie within U95 of the vapour pressure."""
    if not model.has_saturation or model.why_no_expanded_uncertainty:
        return []
    T, p = values["T"], values["p"]
    with np.errstate(all="ignore"):
        ratio = p / coexistence(model.equation, T).pressure
        near = (np.abs(np.log(ratio)) < _NEAR_SATURATION) & np.equal(phase, "stable")
    if not near.any():
        return []
    nodes = np.unique(np.quantile(T[near], np.linspace(0, 1, _SATURATION_NODES), method="nearest"))
    widths = model.expanded_uncertainty(
        lambda one: np.log(coexistence(one.equation, nodes).pressure)
    )
    width = np.interp(T, nodes, np.nan_to_num(np.asarray(widths), nan=_NEAR_SATURATION))
    rows = near & (np.abs(np.log(np.where(near, ratio, 1))) <= width)
    return [_of_rows("near-saturation", _PHASE_OPEN, rows)] if rows.any() else []


def _of_rows(kind: str, template: str, rows: Mask, **values: object) -> Message:
    return Message(kind, template, count=int(rows.sum()), row=int(rows.argmax()) + 1, **values)


def available(model: Model, conditions: Conditions) -> tuple[list[str], list[Message]]:
    """Return the quantities that the model gives at such conditions, and why any are left out."""
    if not model.formula.is_equation:
        names = model.formula.quantities
        given = [name for name in names if set(QUANTITIES[name].conditions) <= set(conditions)]
        if not isinstance(model.formula, PropertyCorrelation):
            return given, []
        warnings = [_NO_PRESSURE] * (len(given) < len(names))
        return [name for name in given if name not in _REPEATS], warnings
    model, equation = model.under(conditions), model.equation
    cross = ["B12"] if equation.has_B12 else []
    if equation.is_cross_only:
        return cross, []
    if _is_dilute(conditions):
        if cross and model.needs_composition:
            return cross, []
        return ["B", "C", *cross], [_TEMPERATURE_ALONE]
    names_left = [name for name, quantity in QUANTITIES.items() if quantity.attribute]
    if equation.is_mixture:
        names_left += [
            *cross,
            *ExcessProperty.names,
            *(f"phi({name})" for name in equation.components),
        ]
    lacking, warnings = {*conditions, *_REPEATS}, []
    if model.isothermal:
        lacking |= {*_THERMAL, *_BY_TEMPERATURE}
    elif not model.has_ideal_gas:
        lacking |= set(_THERMAL)
        warnings.append(NO_HEAT_CAPACITY)
    elif model.conventions.molar_mass is None and not model.needs_composition:
        lacking.add("w")
        warnings.append(_NO_MOLAR_MASS)
    return [name for name in names_left if name not in lacking], warnings


def _properties(
    model: Model, names: list[str], conditions: Conditions, phase: Phase
) -> tuple[dict[str, Array], Objects | str]:
    with np.errstate(all="ignore"):
        if not model.formula.is_equation or _is_dilute(conditions) or names == ["B12"]:
            found = {name: predict(model, name, conditions, phase) for name in names}
            if isinstance(model.formula, PropertyCorrelation) and not model.formula.unperturbed:
                return found, missing_reasons(model.formula, names, conditions, phase)
            return found, ""
        T, p, rho = conditions["T"], conditions.get("p"), conditions.get("rho")
        state = model.under(conditions).state(T, p, rho, phase)
        return {name: _property(state, name) for name in names}, state.reason


def _is_dilute(conditions: Conditions) -> bool:
    return "p" not in conditions and "rho" not in conditions


def _property(state: State, name: str) -> Array:
    if name == "B12":
        return state.equation.cross_virial(state.temperature)
    if name.startswith("phi("):
        return state.fugacity_coefficients[name[4:-1]]
    values: Array = getattr(
        state, ExcessProperty.attributes.get(name) or str(QUANTITIES[name].attribute)
    )
    return values
