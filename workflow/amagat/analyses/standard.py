"""The results that every report gets unasked. They are chosen before anything is fitted."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from amagat.analyses.base import Analysis
from amagat.analyses.registry import analysis_classes
from amagat.core.options.data_sets import DataSetOptions
from amagat.core.options.fitting import FitOptions, ModelOptions
from amagat.core.options.parsing import parsed
from amagat.fluids.mixture import components_of
from amagat.models.correlations.properties import PropertyCorrelation
from amagat.models.registry import AUTO, default_weights, formula_class


@dataclass(frozen=True)
class Outline:
    """What is known of a model before it is fitted. With auto, it may yet be of any kind."""

    equation: str | None  # None where it is taken from elsewhere
    fluid: str | None
    options: ModelOptions
    data: Mapping[str, DataSetOptions] = field(default_factory=dict)  # to which it is fitted

    @property
    def is_equation(self) -> bool:
        """Whether the model is an equation of state, rather than a correlation of one property."""
        return self.equation in (None, AUTO) or formula_class(str(self.equation)).is_equation

    @property
    def is_smoothing(self) -> bool:
        """Whether the model is a correlation of each measured property, or may turn out one."""
        return self.equation == AUTO or bool(
            self.equation and issubclass(formula_class(self.equation), PropertyCorrelation)
        )

    @property
    def is_flexible(self) -> bool:
        """Whether the equation can follow a fluid in all its phases."""
        return self.equation == AUTO or bool(
            self.equation and formula_class(self.equation).flexible
        )

    @property
    def weighs_sources(self) -> bool:
        """Whether the fit estimates the bias and the scatter of each source."""
        stated = self.options.weights if isinstance(self.options, FitOptions) else None
        return (stated or default_weights(str(self.equation))) == "sources"

    @property
    def tells_of_ideal_gas(self) -> bool:
        """Whether the fit finds Cp°, or has speeds of sound from which Cp° follows."""
        is_fitted = self.options.ideal_gas is not None and self.options.ideal_gas.is_fitted
        return is_fitted or any(one.quantity == "w" for one in self.data.values())


def standard_entries(main: str, models: Mapping[str, Outline]) -> dict[str, Analysis]:
    """Return the analyses that suit the main model, by kind and in the order of the report.

    Other models of the same fluid take part where they can be compared with it.
    """
    alike = {name: one for name, one in models.items() if one.fluid == models[main].fluid}
    equations = sorted((name for name in alike if alike[name].is_equation), key=main.__ne__)
    fitted = [name for name in alike if alike[name].data]
    keys: dict[str, dict[str, object]] = {}
    if main in fitted:
        of_fit: dict[str, object] = {"model": main, "data": list(models[main].data)}
        keys = {one.apparatus: of_fit for one in models[main].data.values() if one.apparatus}
        keys["reference-deviations"] = of_fit
        if models[main].weighs_sources:
            keys["sources"] = of_fit
        if models[main].is_smoothing:
            keys["smoothed-values"] = {"model": main}
        if models[main].is_flexible:
            keys["deviations-by-region"] = keys["phase-diagram"] = of_fit
        if components_of(models[main].fluid) and main in equations:
            keys["deviations-by-composition"] = keys["composition"] = of_fit
            keys["cross-virial"] = {"models": equations, "data": of_fit["data"]}
    if len(fitted) > 1:
        keys["model-comparison"] = {"models": fitted}
    if main in equations:
        if main in fitted:
            keys["uncertainty-budget"] = {"models": [name for name in equations if name in fitted]}
            if models[main].tells_of_ideal_gas:
                keys["ideal-gas"] = of_fit
            keys["properties"] = {"models": [main]}
            keys["virial-coefficients"] = {"models": equations, "data": list(models[main].data)}
        keys |= {kind: {"models": equations} for kind in ("landmarks", "inversion-curve")}
        if main in fitted:
            keys["characteristic-curves"] = {"models": [main]}
    classes = analysis_classes()
    return {kind: parsed(classes[kind], {"kind": kind} | own) for kind, own in keys.items()}
