"""A mixture as the user states it: its components, those that are held, and its equation."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from os import PathLike

from amagat.core.errors import InputError, located
from amagat.core.messages import Setting
from amagat.core.options.fitting import ModelOptions
from amagat.core.units import Conventions
from amagat.exchange.model_file import load_model, model_from_dict
from amagat.fitting.data.measurements import Measurements
from amagat.fitting.fit import Fitting
from amagat.fitting.mixtures.coverage import Coverage
from amagat.fitting.mixtures.fit import fit_given_terms, fit_mixture_virial
from amagat.fitting.mixtures.rules import fit_rule
from amagat.fluids.catalogue import same_fluid
from amagat.fluids.mixture import Component, Mixture, components_of, fraction_name, fractions_in
from amagat.models.base import Equation, Formula
from amagat.models.empirical.virial import Virial
from amagat.models.empirical.virial_mixture import CrossTerm, VirialMixture
from amagat.models.registry import create_formula
from amagat.thermo.mixing import component_of, held_virial_terms, pure_constants
from amagat.thermo.model import Model


@dataclass(frozen=True, eq=False)
class Components:
    mixture: Mixture
    pure: Mapping[int, Model]  # of those that are held, by index
    coverage: Coverage  # by the data and the held components

    @classmethod
    def stated(
        cls,
        fluid: str | None,
        equation: str,
        options: ModelOptions,
        data: Sequence[Measurements] = (),
    ) -> "Components | None":
        """Return the mixture that the options and the data describe, or None for a pure fluid."""
        if not (names := components_of(fluid)):
            for key in ["pure"] * bool(options.pure) + ["kij"] * ("kij" in options.options):
                raise InputError(
                    "{option} is for a mixture. Name one, as in {fluid}.",
                    option=Setting(key),
                    fluid=Setting("fluid", "methane+hydrogen"),
                )
            return None
        bare, pure = Mixture(tuple(map(Component, names))), {}
        for name, source in options.pure.items():
            with located(f"The model of pure {name}"):
                pure[bare.index(name)] = _pure_model(source, name, equation)
        components = (
            component_of(name, pure[index]) if index in pure else Component.named(name)
            for index, name in enumerate(names)
        )
        for one in data:
            _require_composition(one, names)
        coverage = Coverage.of(data, len(names)).with_pure(pure)
        measured = tuple(map(tuple, coverage.points.tolist())) if data else ()
        return cls(Mixture(tuple(components), measured), pure, coverage)

    def is_one_fluid(self, options: ModelOptions) -> bool:
        """Return whether to fit it as a pure fluid: of one composition, with no named component."""
        own = re.compile(r"k\d\d|\w+\(.+\)|[B-Z][\d.m]+_.+")
        is_named = any(map(own.fullmatch, options.parameters)) or "kij" in options.options
        return self.coverage.is_one_composition and not (self.pure or is_named)

    def one_fluid(self, model: Model) -> Model:
        """Give a model of one composition its components' M and ideal gas, unless stated."""
        x, conventions = self.mixture.measured[0], model.conventions
        mass = conventions.molar_mass or float(self.mixture.molar_mass(x) or 0) or None
        return replace(
            model,
            conventions=replace(conventions, molar_mass=mass),
            ideal_gas=model.ideal_gas or self.mixture.ideal_gas(x, conventions.gas_constant),
            mixture=self.mixture,
        )

    def fitter(
        self, equation: str, options: ModelOptions, like: Model | None
    ) -> tuple[Formula, Fitting]:
        """Return a formula with every constant that the user names, and the way to fit it."""
        if equation != Virial.name:
            return self.formula(equation, options.options), partial(fit_rule, like)
        if like:
            formula = create_formula(like.formula.name, like.formula.options)
            return formula, partial(fit_given_terms, like)
        if options.options:
            return self.formula(equation, options.options), partial(fit_given_terms, None)
        terms: dict[str, list[float]] = {"B": [0]}
        for match in filter(None, map(re.compile(r"(.+)_([\d.]+)").fullmatch, options.parameters)):
            terms.setdefault(match[1], []).append(float(match[2]))
        return self.formula(equation, {"terms": terms}), fit_mixture_virial

    def given(self, equation: str, options: ModelOptions, conventions: Conventions) -> Model:
        """Return the model that has the constants and the covariance of the held components."""
        formula = self.formula(equation, options.options)
        constants, covariance = pure_constants(formula, self.pure)
        model = self.model(formula.with_constants(constants), options, conventions)
        return model.with_statistics(covariance=covariance)

    def formula(self, equation: str, options: Mapping[str, object]) -> Equation:
        """Return the mixture's equation.

        A virial series gets all the terms of the held components.
        """
        names = self.mixture.names
        if equation == Virial.name and "kij" in options:
            raise InputError(
                "A virial series has B12 and no kij. Leave out {kij}.", kij=Setting("kij")
            )
        formula = create_formula(equation, {**options, "components": names}).as_equation()
        if not isinstance(formula, VirialMixture):
            return formula
        terms = list(formula.exponents.values())
        for index, powers in held_virial_terms(self.pure).items():
            own = {(d, t) for d, t, members in terms if set(members) == {index}}
            terms += [CrossTerm(d, t, (index,) * (d + 1)) for d, t in powers if (d, t) not in own]
        return VirialMixture.of_terms(names, terms)

    def model(self, formula: Formula, options: ModelOptions, conventions: Conventions) -> Model:
        for key, value in (("molar_mass", conventions.molar_mass), ("ideal_cp", options.ideal_gas)):
            if value:
                raise InputError(
                    "{option} cannot be stated for a mixture whose composition varies. It follows "
                    "from the components: state it in the fit of each, and hold those with {pure}.",
                    option=Setting(key),
                    pure=Setting("pure"),
                )
        gas_only = any(one.gas_only for one in self.pure.values())
        fluid = "+".join(self.mixture.names)
        return Model(formula, conventions, fluid=fluid, gas_only=gas_only, mixture=self.mixture)


def _require_composition(data: Measurements, names: Sequence[str]) -> None:
    place, column = data.source or data.name, fraction_name(names[-1])
    with located(place):
        data.observable.check_mixture(names)
    if data.observable.has_composition and not fractions_in(data.conditions):
        raise InputError(
            "it gives no composition. Add a column like {column}, or give one with {cure}.",
            column=column,
            cure=Setting("given", {column: 0.1}),
        ).at(place)


def _pure_model(source: object, name: str, equation: str) -> Model:
    if isinstance(source, str | PathLike):
        model = load_model(str(source))
    elif isinstance(source, Mapping):
        model = model_from_dict(source)
    else:
        raise InputError("it must be a fit.json, a shipped set, a model or a fit.")
    if model.formula.name != equation or model.mixture:
        kind = "a mixture" if model.mixture else model.formula.name
        raise InputError(f"it is a model of {kind}. Give one of a pure fluid by {equation}.")
    if not same_fluid(name, model.fluid):
        raise InputError(f"it is of {model.fluid}. Give each component its own.")
    return model
