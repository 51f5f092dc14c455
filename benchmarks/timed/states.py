"""ρ, Cp and μ of nitrogen at many (T, p) states, and the fugacities of a mixture at one."""

import json
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

import amagat
from amagat.exchange.export import export_model
from amagat.fluids.catalogue import coolprop, find_fluid
from amagat.fluids.mixture import Component, Mixture
from amagat.models.registry import create_formula
from amagat.thermo.model import Model
from timed.clock import Clock, Row, at_most, faster, require_agreement

STATES = 100_000
COMPONENTS, CALLS = 20, 100
WORK = f"ρ, Cp and μ at {STATES:,} states"
T, P = np.random.default_rng(0).uniform([250, 1e5], [500, 1e7], (STATES, 2)).T.copy()


def beattie_bridgeman(clock: Clock) -> Iterator[Row]:
    model = amagat.load("beattie-bridgeman:nitrogen")
    ours, theirs = clock.best(7, partial(_amagat, model), _exported_to_coolprop(model))
    _require_same("CoolProp", ours.answer, theirs.answer, 1e-9)
    yield faster(f"{WORK}, Beattie-Bridgeman", ours, "CoolProp's `PropsSI`", theirs, 30)


def helmholtz(clock: Clock) -> Iterator[Row]:
    """Twelve terms, fitted to the reference equation over a wider range than that of the states."""
    isotherms, isobars = np.meshgrid(np.linspace(150, 600, 16), np.linspace(1e5, 3e7, 20))
    data = pd.DataFrame({"T [K]": isotherms.ravel(), "p [Pa]": isobars.ravel()})
    data["rho [mol/m^3]"] = coolprop().PropsSI(
        "Dmolar", "T", data["T [K]"], "P", data["p [Pa]"], "N2"
    )
    model = amagat.fit(data, "helmholtz", "N2", options={"terms": "span-wagner-nonpolar"}).model
    rivals = {
        "CoolProp's `PropsSI`": (_exported_to_coolprop(model), 4),
        "teqp": (_exported_to_teqp(model), 1),
    }
    ours, *timings = clock.best(5, partial(_amagat, model), *(run for run, _ in rivals.values()))
    for (name, (_, times)), theirs in zip(rivals.items(), timings, strict=True):
        _require_same(name, ours.answer, theirs.answer, 1e-8)
        yield faster(f"{WORK}, `helmholtz`", ours, name, theirs, times)


def peng_robinson(clock: Clock) -> Iterator[Row]:
    cubic = coolprop().AbstractState("PR", "Nitrogen")
    constants = {
        "Tc": cubic.T_critical(),
        "pc": cubic.p_critical(),
        "omega": cubic.acentric_factor(),
    }
    formula = create_formula("peng-robinson").with_constants(constants)
    model = Model(formula, ideal_gas=find_fluid("nitrogen").ideal_gas)
    rivals = {
        # Its ideal-gas Cp is scaled by another gas constant.
        "CoolProp's `PropsSI`": (partial(_coolprop, "PR::Nitrogen"), 1e-5),
        "teqp": (_teqp(model), 1e-9),
        # It rounds the equation's two factors to five places.
        "FeOs": (_feos(model), 1e-4),
    }
    ours, *timings = clock.best(3, partial(_amagat, model), *(run for run, _ in rivals.values()))
    for (name, (_, tolerance)), theirs in zip(rivals.items(), timings, strict=True):
        _require_same(name, ours.answer, theirs.answer, tolerance)
        yield faster(f"{WORK}, Peng-Robinson", ours, name, theirs, 1)


def fugacities(clock: Clock) -> Iterator[Row]:
    """One state of a made-up mixture, whose critical points run from methane's to decane's."""
    import teqp

    Tc, pc, omega = np.linspace([190.6, 4.6e6, 0.01], [617.7, 2.1e6, 0.49], COMPONENTS).T
    x = np.geomspace(1, 1e-3, COMPONENTS)
    x, T, rho = x / x.sum(), 500.0, 3e3
    kij = 0.002 * np.abs(np.subtract.outer(*[np.arange(COMPONENTS)] * 2))
    names = [f"c{index}" for index in range(COMPONENTS)]
    formula = create_formula("peng-robinson", {"components": names})
    constants = {formula.binary_names(*pair)[0]: kij[pair].item() for pair in formula.pairs}
    for key, values in {"Tc": Tc, "pc": pc, "omega": omega}.items():
        constants |= {f"{key}({name})": v for name, v in zip(names, values.tolist(), strict=True)}
    model = Model(formula.with_constants(constants), mixture=Mixture(tuple(map(Component, names))))
    rival, fractions = teqp.canonical_PR(Tc, pc, omega, kij), dict(zip(names, x, strict=True))

    def by_amagat() -> Any:
        states = [model.state(T, rho=rho, x=fractions) for _ in range(CALLS)]
        return [list(state.fugacity_coefficients.values()) for state in states]

    def by_teqp() -> Any:
        return [rival.get_fugacity_coefficients(T, rho * x) for _ in range(CALLS)]

    ours, theirs = clock.best(7, by_amagat, by_teqp)
    require_agreement("teqp", ours.answer, theirs.answer, 1e-9 * np.array(theirs.answer))
    work = f"{CALLS} calls for the fugacity coefficients of {COMPONENTS} components, Peng-Robinson"
    yield at_most(work, ours, "teqp", theirs, 200)


def _require_same(rival: str, ours: Any, theirs: Any, tolerance: float) -> None:
    density, cp, mu = ours
    # μ passes through zero, so it is held to a share of its largest value.
    scale = [density, cp, np.full(STATES, np.abs(mu).max())]
    require_agreement(rival, ours, theirs, tolerance * np.array(scale))


def _amagat(model: Model) -> Any:
    state = model.state(T, P)
    return state.density, state.cp, state.joule_thomson


def _coolprop(fluid: str) -> Any:
    """All three from one call. Naming the phase would not make it quicker."""
    outputs = ["Dmolar", "Cpmolar", "d(T)/d(P)|Hmolar"]
    return coolprop().PropsSI(outputs, "T", T, "P", P, fluid).T


def _exported_to_coolprop(model: Model) -> Callable[[], Any]:
    exported = export_model(model, "coolprop")
    coolprop().add_fluids_as_JSON("HEOS", json.dumps(exported))
    return partial(_coolprop, exported[0]["INFO"]["NAME"])


def _exported_to_teqp(model: Model) -> Callable[[], Any]:
    """teqp finds no density from T and p, so it is given amagat's for nothing."""
    import teqp

    exported = teqp.make_model(export_model(model, "teqp"))
    return partial(_by_teqp, exported, model, model.state(T, P).density)


def _by_teqp(rival: Any, model: Model, density: Any) -> Any:
    pure, states = np.array([1.0]), zip(T.tolist(), density.tolist(), strict=True)
    a = np.array([rival.get_deriv_mat2(*state, pure) for state in states]).transpose(1, 2, 0)
    stiffness, thermal = 1 + 2 * a[0, 1] + a[0, 2], 1 + a[0, 1] - a[1, 1]
    cp = model.ideal_gas.cp(T) + rival.get_R(pure) * (thermal**2 / stiffness - 1 - a[2, 0])
    return density, cp, (thermal / stiffness - 1) / (density * cp)


def _teqp(model: Model) -> Callable[[], Any]:
    """teqp gives derivatives at one (T, ρ) a call. All else is done here on whole arrays."""
    import teqp

    Tc, pc, omega = model.constants.values()
    cubic, pure = teqp.canonical_PR([Tc], [pc], [omega]), np.array([1.0])
    R, b = cubic.get_R(pure), cubic.get_b(Tc, pure)
    kappa = 0.37464 + 1.54226 * omega - 0.26992 * omega**2

    def run() -> Any:
        # Newton's method on the cubic in Z, which is quicker than any loop over teqp.
        B = b * P / (R * T)
        A = cubic.get_a(Tc, pure) * (1 + kappa * (1 - np.sqrt(T / Tc))) ** 2 * P / (R * T) ** 2
        c2, c1, c0, Z = B - 1, A - B * (2 + 3 * B), B * (B + B * B - A), 1.0
        for _ in range(5):
            Z = Z - (c0 + Z * (c1 + Z * (c2 + Z))) / (c1 + Z * (2 * c2 + 3 * Z))
        return _by_teqp(cubic, model, P / (Z * R * T))

    return run


def _feos(model: Model) -> Callable[[], Any]:
    """FeOs has one state a call, here told that it is a vapour. The ideal gas is added in NumPy."""
    import feos
    import si_units as si

    Tc, pc, omega = model.constants.values()
    record = feos.PureRecord(feos.Identifier(name="N2"), 28.0, tc=Tc, pc=pc, acentric_factor=omega)
    cubic = feos.EquationOfState.peng_robinson(feos.Parameters.new_pure(record))
    K, Pa, residual = si.KELVIN, si.PASCAL, feos.Contributions.Residual
    molar, capacity, per_kelvin = si.MOL / si.METER**3, si.JOULE / si.MOL / K, 1 / K

    def one(T: float, p: float) -> tuple[float, float, float]:
        state = feos.State(
            cubic, temperature=T * K, pressure=p * Pa, density_initialization="vapor"
        )
        cp = state.molar_isobaric_heat_capacity(residual)
        return state.density / molar, cp / capacity, state.thermal_expansivity() / per_kelvin

    def run() -> Any:
        density, cp, expansivity = np.array(list(map(one, T.tolist(), P.tolist()))).T
        cp = cp + model.ideal_gas.cp(T)
        return density, cp, (T * expansivity - 1) / (density * cp)

    return run
