"""The kinds of `tables` and `calculations`."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from amagat.analyses.apparatus import burnett_runs, piezometer_isotherms
from amagat.analyses.characteristic_curves import characteristic_curves
from amagat.analyses.ideal_gas import ideal_gas
from amagat.analyses.isotherms import IsothermOptions, isotherms
from amagat.analyses.kinds import deviations, printed
from amagat.analyses.kinds.entry import (
    Entry,
    Inputs,
    OfFluids,
    OfModel,
    OfModels,
    fluids_named,
    models_named,
)
from amagat.analyses.mixtures.composition import (
    CompositionOptions,
    labelled_by_composition,
    z_against_composition,
)
from amagat.analyses.mixtures.cross_virial import CrossVirialOptions, cross_virial
from amagat.analyses.model_comparison import model_comparison
from amagat.analyses.neighbour_distribution import NeighbourOptions, neighbour_distribution
from amagat.analyses.phases import phase_diagram
from amagat.analyses.properties import PropertiesOptions, properties
from amagat.analyses.results.result import Result
from amagat.analyses.throttling.greatest_cooling import CoolingOptions, greatest_cooling
from amagat.analyses.throttling.inversion_curve import InversionOptions, inversion_curves
from amagat.analyses.uncertainty_budget import uncertainty_budget
from amagat.analyses.virial_coefficients import VirialOptions, virial_coefficients
from amagat.core.options.declaration import Names
from amagat.fitting.data.measurements import Measurements
from amagat.fluids.mixture import is_fraction
from amagat.thermo.model import Model


def _measurements(inputs: Inputs, names: Sequence[str], model: Model) -> list[Measurements]:
    """A pure gas's, beside a mixture, with its composition."""
    sets = map(inputs.data_set, names)
    return [(one.of_fluid(model.fluid) if model.mixture else one).measurements for one in sets]


@dataclass(frozen=True, kw_only=True)
class Properties(OfFluids, PropertiesOptions):
    def calculate(self, inputs: Inputs) -> Result:
        varies = any(map(is_fraction, self.at or ()))
        models = (models_named if varies else fluids_named)(inputs, self.models)
        found = properties(models, self, inputs.display)
        return replace(found, title=f"Properties from {' and '.join(self.models)}")


@dataclass(frozen=True, kw_only=True)
class UncertaintyBudget(OfModels):
    def calculate(self, inputs: Inputs) -> Result:
        return uncertainty_budget(models_named(inputs, self.models), inputs.display)


@dataclass(frozen=True, kw_only=True)
class VirialCoefficients(OfFluids, VirialOptions):
    data: Names = ()

    def calculate(self, inputs: Inputs) -> Result:
        first = inputs.model(self.models[0])
        sets = _measurements(inputs, self.data, first)
        if first.mixture and first.needs_composition:
            sets = labelled_by_composition(sets, first.mixture)
        return virial_coefficients(
            fluids_named(inputs, self.models, most=7), sets, self, inputs.display
        )


@dataclass(frozen=True, kw_only=True)
class CrossVirial(OfModels, CrossVirialOptions):
    data: Names = ()

    def calculate(self, inputs: Inputs) -> Result:
        sets = [inputs.data_set(name).measurements for name in self.data]
        return cross_virial(models_named(inputs, self.models), sets, self, inputs.display)


@dataclass(frozen=True, kw_only=True)
class Composition(OfModel, CompositionOptions):
    data: Names = ()

    def calculate(self, inputs: Inputs) -> Result:
        model = inputs.model(self.model)
        sets = _measurements(inputs, self.data, model)
        return z_against_composition(model, sets, self, inputs.display)


@dataclass(frozen=True, kw_only=True)
class Readings(OfModel):
    """Its kind is the name of the apparatus."""

    data: Names

    def calculate(self, inputs: Inputs) -> Result:
        sets = [inputs.data_set(name).measurements for name in self.data]
        analysis = burnett_runs if self.kind == "burnett" else piezometer_isotherms
        return analysis(inputs.fit(self.model), sets, inputs.display)


@dataclass(frozen=True, kw_only=True)
class IdealGas(OfModel):
    data: Names = ()

    def calculate(self, inputs: Inputs) -> Result:
        sets = [inputs.data_set(name).measurements for name in self.data]
        return ideal_gas(self.model, inputs.model(self.model), sets, inputs.display)


@dataclass(frozen=True, kw_only=True)
class PhaseDiagram(OfModel):
    data: Names = ()

    def calculate(self, inputs: Inputs) -> Result:
        fit = deviations.calculator(inputs, self.model)
        sets = [
            fit.calibrated(one.observed()) for one in _measurements(inputs, self.data, fit.model)
        ]
        return phase_diagram(fit.model, sets, inputs.display)


@dataclass(frozen=True, kw_only=True)
class CharacteristicCurves(OfFluids):
    def calculate(self, inputs: Inputs) -> Result:
        return characteristic_curves(fluids_named(inputs, self.models), inputs.display)


@dataclass(frozen=True, kw_only=True)
class InversionCurves(OfFluids, InversionOptions):
    def calculate(self, inputs: Inputs) -> Result:
        return inversion_curves(fluids_named(inputs, self.models), self, inputs.display)


@dataclass(frozen=True, kw_only=True)
class ModelComparison(OfModels):
    def calculate(self, inputs: Inputs) -> Result:
        return model_comparison({name: inputs.fit(name) for name in self.models}, inputs.display)


@dataclass(frozen=True, kw_only=True)
class Isotherms(OfFluids, IsothermOptions):
    def calculate(self, inputs: Inputs) -> Result:
        return isotherms(fluids_named(inputs, self.models), self, inputs.display)


@dataclass(frozen=True, kw_only=True)
class GreatestCooling(OfModel, CoolingOptions):
    also: Names = ()

    def calculate(self, inputs: Inputs) -> Result:
        model, also = inputs.model(self.model), models_named(inputs, self.also)
        return greatest_cooling(self.model, model, also, self, inputs.display)


@dataclass(frozen=True, kw_only=True)
class NeighbourDistribution(OfModels, NeighbourOptions):
    def calculate(self, inputs: Inputs) -> Result:
        return neighbour_distribution(models_named(inputs, self.models), self, inputs.display)


CALCULATIONS: dict[str, type[Entry]] = {
    "absolute-entropy": printed.AbsoluteEntropy,
    "burnett": Readings,
    "characteristic-curves": CharacteristicCurves,
    "comparison": deviations.Comparison,
    "composition": Composition,
    "cross-virial": CrossVirial,
    "deviations-by-composition": deviations.DeviationsByComposition,
    "deviations-by-region": deviations.DeviationsByRegion,
    "greatest-cooling": GreatestCooling,
    "ideal-gas": IdealGas,
    "inversion-curve": InversionCurves,
    "isenthalps": printed.Isenthalps,
    "isotherms": Isotherms,
    "landmarks": printed.Landmarks,
    "model-comparison": ModelComparison,
    "neighbour-distribution": NeighbourDistribution,
    "phase-diagram": PhaseDiagram,
    "piezometer": Readings,
    "properties": Properties,
    "reduction": printed.Reduction,
    "reference-deviations": deviations.ReferenceDeviations,
    "standard-entropy": printed.StandardEntropy,
    "uncertainty-budget": UncertaintyBudget,
    "virial-coefficients": VirialCoefficients,
}
