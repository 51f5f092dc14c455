"""Which equation suits some data, and which of the data an equation can be fitted to.

`RULES` is the whole of `--model auto`. To let it choose another equation, add a rule there.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from amagat.core.errors import FitError, InputError, MissingPropertyError
from amagat.core.messages import Message, Setting
from amagat.core.options.fitting import FitOptions
from amagat.core.options.substance import IdealGasOptions
from amagat.fitting.data import extent
from amagat.fitting.data.accounting import NOT_FITTED
from amagat.fitting.data.measurements import Measurements, all_temperatures, has_liquid, sources
from amagat.fitting.data_set import DataSet
from amagat.fitting.diagnostics.lack_of_fit import POOR_FORM
from amagat.fitting.mixtures.coverage import Coverage
from amagat.fitting.result import Fit
from amagat.fitting.selection.correlations.polynomial import (
    by_property,
    can_fix_a_function,
    function_of,
)
from amagat.fluids.catalogue import critical_constants, ideal_gas_of
from amagat.fluids.mixture import Component, components_of
from amagat.models.correlations.polynomial import Polynomial
from amagat.models.correlations.tait import Tait
from amagat.models.registry import AUTO, default_weights, formula_class
from amagat.thermo.model import Model

CHOSEN_EQUATION = "chosen-equation"  # the kind of the note that says why
_FEWEST_SOURCES = 3  # of a compilation
_NEAR_CRITICAL = 0.9  # T/Tc, above which a liquid is too soft for Tait's equation
_DENSE_GAS = 0.5  # a lower Z is found only near the critical point, where a virial series fails


@dataclass(frozen=True, eq=False)
class Survey:
    """What the rules ask of the data. Each answer is worked out only if a rule comes to it."""

    data: Sequence[DataSet]
    fluid: str | None
    options: FitOptions

    @cached_property
    def sets(self) -> list[Measurements]:
        """The measurements, without the rows that have no value."""
        return [rows for one in self.data if len(rows := one.measurements.observed())]

    @cached_property
    def properties(self) -> dict[str, list[Measurements]]:
        """The data by property, but for a stray value or two, which cannot decide the equation."""
        groups = by_property(self.sets)
        return {name: own for name, own in groups.items() if can_fix_a_function(own)} or groups

    @cached_property
    def varies_in_composition(self) -> bool:
        names = components_of(self.fluid)
        return bool(names) and not Coverage.of(self.sets, len(names)).is_one_composition

    @cached_property
    def is_liquid(self) -> bool:
        """Whether every row is of the liquid, or of saturation."""
        return extent.is_liquid(self.sets, self.fluid)

    @property
    def is_gas(self) -> bool:
        """Whether every row is of the gas, or above the critical temperature."""
        return not (has_liquid(self.sets) or self.is_liquid)

    @property
    def has_both_phases(self) -> bool:
        """Whether densities of the gas stand beside data of the liquid or of saturation."""
        if "rho_vapour" in self.properties:
            return len(self.properties) > 1
        return bool(self._densities) and not (self.is_gas or self.is_liquid)

    @cached_property
    def is_compressed(self) -> bool:
        """Whether densities were measured over a range of pressure."""
        return extent.spans_pressures(self._densities, self.is_liquid)

    @property
    def is_dense(self) -> bool:
        return bool((extent.densities(self.sets)[1] < _DENSE_GAS).any())

    @property
    def is_compilation(self) -> bool:
        """Whether the data come from several papers or laboratories."""
        labels = {one.table.citation for one in self.data}
        for one in self.sets:
            labels |= set(() if one.observers is None else one.observers.tolist())
        return len(labels - {None, "", "nan"}) >= _FEWEST_SOURCES

    @property
    def is_near_critical(self) -> bool:
        real = critical_constants(self.fluid)
        hottest = all_temperatures(self.sets).max()
        return bool(real and hottest > _NEAR_CRITICAL * real.critical_temperature)

    @cached_property
    def has_ideal_gas(self) -> bool:
        if self.options.ideal_gas:
            return True
        if names := components_of(self.fluid):
            return all(Component.named(name).ideal_gas for name in names)
        return ideal_gas_of(self.fluid) is not None

    @property
    def is_of_known_fluid(self) -> bool:
        """Whether the critical point is known, and the ideal gas too if any of the data need it."""
        needs_ideal_gas = any(one.observable.needs_ideal_cp for one in self.sets)
        return bool(critical_constants(self.fluid)) and (not needs_ideal_gas or self.has_ideal_gas)

    @property
    def suits_a_gas_equation(self) -> bool:
        """Whether the data say how a gas departs from the ideal one, as Cp alone hardly does."""
        others = [one for one in self.sets if one.quantity not in ("cp", "cv")]
        speeds = [one for one in others if one.quantity == "w"]
        return self.is_gas and (len(others) > len(speeds) or extent.spans_pressures(speeds, False))

    def holds_only(self, quantities: Sequence[str]) -> bool:
        """Return whether a correlation of these quantities can do all that is asked."""
        if self.options.ideal_gas and self.options.ideal_gas.is_fitted:
            return False
        is_plain = not any(one.apparatus or "rho" in one.conditions for one in self.sets)
        return is_plain and self.properties.keys() <= set(quantities)

    @property
    def _densities(self) -> list[Measurements]:
        return [one for one in self.sets if one.observable.is_pvT]


class Rule(NamedTuple):
    equation: str
    reason: str  # it follows "since"
    suits: Callable[[Survey], bool]


_OF_MIXTURES = (
    Rule("virial", "the data are of gas mixtures", lambda data: data.is_gas),
    Rule("peng-robinson", "its mixing rule serves for dense gases and liquids", lambda _: True),
)
_OF_ONE_FLUID = (
    Rule(
        "helmholtz",
        "the data are of both the gas and the liquid",
        lambda data: data.has_both_phases,
    ),
    Rule(
        "helmholtz",
        "the data are a compilation of vapour pressures and other properties",
        lambda data: (
            "p_sat" in data.properties
            and len(by_property(data.sets)) > 1
            and data.is_compilation
            and data.is_of_known_fluid
        ),
    ),
    Rule(
        "helmholtz",
        "the densities of the liquid reach towards its critical point",
        lambda data: data.is_liquid and data.is_compressed and data.is_near_critical,
    ),
    Rule(
        "tait",
        "the data are densities of a compressed liquid",
        lambda data: data.is_liquid and data.is_compressed and data.holds_only(Tait.quantities),
    ),
    Rule(
        "helmholtz",
        "one equation of state can join the densities of the compressed liquid to the other data",
        lambda data: data.is_liquid and data.is_compressed and data.is_of_known_fluid,
    ),
    Rule(
        "helmholtz",
        "the gas is too dense for a virial series",
        lambda data: data.is_gas and data.is_dense and data.is_compressed,
    ),
    Rule(
        "helmholtz",
        "the data are a compilation of a gas's densities",
        lambda data: data.is_gas and data.is_compressed and data.is_compilation,
    ),
    Rule("virial", "the data are of a gas", lambda data: data.suits_a_gas_equation),
    Rule(
        "helmholtz",
        "it can follow a gas at any density",
        lambda data: data.is_gas and data.is_compressed,
    ),
    Rule(
        "polynomial",
        "the data fix how each measured property runs, but no equation of state",
        lambda data: data.holds_only(Polynomial.quantities),
    ),
    Rule(
        "helmholtz",
        "no simpler equation gives these quantities",
        lambda data: not data.holds_only(Polynomial.quantities),
    ),
)
# In the order in which they are tried, by whether the composition varies
RULES = {True: _OF_MIXTURES, False: _OF_ONE_FLUID}

Fitting = Callable[[str, Sequence[DataSet], FitOptions], Fit]


def fit_chosen(
    fitting: Fitting,
    data: Sequence[DataSet],
    options: FitOptions,
    fluid: str | None,
    like: Model | None = None,
) -> Fit:
    """Fit the first equation that suits the data and can follow them, and note why it was chosen.

    One that misses the data by far gives way to a flexible one, if that can be fitted. A fit `like`
    an earlier one has its equation.
    """
    if names_an_equation(options):
        raise InputError(
            "{auto} takes no constants, terms or options of one equation. Name that equation, or "
            "leave them out.",
            auto=Setting("model", AUTO),
        )
    survey = Survey(data, fluid, replace(options, weights=options.weights or default_weights(AUTO)))
    if like:
        return _fit(fitting, like.formula.name, survey)
    if not survey.sets:
        raise FitError("no values", "Check the selection.").at(
            sources([one.measurements for one in data])
        )
    failures: dict[str, InputError] = {}
    poor: Fit | None = None
    for equation, reason, suits in RULES[survey.varies_in_composition]:
        is_no_better = poor and not formula_class(equation).flexible
        if equation in failures or is_no_better or not suits(survey):
            continue
        try:
            fit = _fit(fitting, equation, survey)
        except (FitError, MissingPropertyError) as failure:
            failures[equation] = failure
            continue
        fit = _with_choice(fit, reason, failures, poor)
        if not any(warning.kind == POOR_FORM for warning in fit.warnings):
            return fit
        poor = fit
    if poor:
        return poor
    if not failures:
        raise FitError(
            "no equation suits these data", "Name one with {model}.", model=Setting("model")
        ).at(sources(survey.sets))
    # The last equation asks least of the data, so its cure is the one to give.
    _, last = failures.popitem()
    for name, earlier in reversed(failures.items()):
        template = "{name} could not be fitted: {why}."
        last = last.after(Message("fit-failed", template, name=name, why=why_failed(earlier)))
    raise last


def names_an_equation(options: FitOptions) -> bool:
    """Return whether any option makes sense for one particular equation only."""
    return bool(options.parameters or options.options or options.pure)


def why_failed(failure: InputError) -> Message:
    """Return the cause of a failed fit, as a clause without its cure."""
    if isinstance(failure, FitError):
        return failure.reason
    return Message("fit-failed", "it needs an ideal-gas heat capacity or a molar mass")


def _with_choice(fit: Fit, reason: str, failures: dict[str, InputError], poor: Fit | None) -> Fit:
    before = f" Before it, {poor.model.formula.name} missed them by far." if poor else ""
    note = Message(
        CHOSEN_EQUATION,
        "The equation chosen is {equation}, since {reason}." + before,
        equation=fit.model.formula.name,
        reason=reason,
    )
    warnings = [
        Message(
            "other-equation",
            "{first} would suit these data, but could not be fitted: {why}. So {equation} is used.",
            first=first,
            why=why_failed(failure),
            equation=fit.model.formula.name,
        )
        for first, failure in failures.items()
    ]
    return replace(fit, notes=(note, *fit.notes), warnings=(*warnings, *fit.warnings))


def _fit(fitting: Fitting, equation: str, survey: Survey) -> Fit:
    """Fit an equation, whether or not the ideal gas that some of the data need is known.

    Data of a gas can find it themselves. Otherwise those that need it are left out.
    """
    data, options = survey.data, survey.options
    needy = [one for one in data if one.measurements.observable.needs_ideal_cp]
    if not (needy and formula_class(equation).is_equation) or survey.has_ideal_gas:
        return fitting(equation, data, options)
    can_find_it = any(one.measurements.observable.fixes_ideal_cp for one in needy)
    if can_find_it and survey.is_gas and not survey.varies_in_composition:
        return fitting(equation, data, replace(options, ideal_gas=IdealGasOptions(cp="fit")))
    if len(needy) == len(data):
        return fitting(equation, data, options)  # whose error says how to give the ideal gas
    why = Message(
        "no-heat-capacity",
        "the ideal-gas heat capacity is not known. To fit them too, give {cure}",
        cure=Setting("ideal_cp"),
    )
    fit = fitting(equation, [one for one in data if one not in needy], options)
    return replace(fit, warnings=(*(_left_out(one, why) for one in needy), *fit.warnings))


def within_reach(equation: str, data: Sequence[DataSet]) -> tuple[list[DataSet], list[Message]]:
    """Return the data sets to which the equation can be fitted, and a warning for each other.

    Only a correlation that is offered all the quantities of a file leaves any out.
    """
    kind = formula_class(equation)
    if kind.is_equation or not kind.fits_all_quantities:
        return list(data), []
    groups = by_property([one.measurements.observed() for one in data])
    reasons = {}
    for one in data:
        rows = one.measurements
        if rows.quantity not in kind.quantities or "rho" in rows.conditions:
            template = "{equation} does not give it. For an equation that may, use {auto}"
            reasons[one] = Message(
                "not-given", template, equation=equation, auto=Setting("model", AUTO)
            )
        elif kind is Polynomial and not can_fix_a_function(groups[function_of(rows.quantity)]):
            reasons[one] = Message("too-few", "so few cannot fix a function and its errors")
    warnings = [_left_out(one, why) for one, why in reasons.items()]
    if len(reasons) == len(data):
        return list(data), []  # the fit then says what they lack
    return [one for one in data if one not in reasons], warnings


def _left_out(data: DataSet, why: Message) -> Message:
    rows = data.measurements.observed()
    return Message(
        NOT_FITTED,
        f"{{source}}: {{count:,}} {'value' if len(rows) == 1 else 'values'} of {{quantity}} "
        f"{'is' if len(rows) == 1 else 'are'} left out, since {{why}}.",
        source=data.table.source,
        count=len(rows),
        quantity=rows.quantity,
        why=why,
    )
