"""The kinds of `tables` and `calculations`."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import Annotated, TypeVar

from amagat.analyses.apparatus import burnett_runs, piezometer_isotherms
from amagat.analyses.characteristic_curves import characteristic_curves
from amagat.analyses.deviations.comparison import comparison, residuals
from amagat.analyses.deviations.reference import reference_deviations
from amagat.analyses.deviations.table import Calculator, DeviationOptions, Pairing
from amagat.analyses.ideal_gas import ideal_gas
from amagat.analyses.isotherms import IsothermOptions, isotherms
from amagat.analyses.landmarks import landmark_table, landmarks_beside_printed
from amagat.analyses.mixtures.composition import (
    CompositionOptions,
    deviations_by_composition,
    labelled_by_composition,
    z_against_composition,
)
from amagat.analyses.mixtures.cross_virial import CrossVirialOptions, cross_virial
from amagat.analyses.model_comparison import model_comparison
from amagat.analyses.neighbour_distribution import NeighbourOptions, neighbour_distribution
from amagat.analyses.phases import deviations_by_region, phase_diagram
from amagat.analyses.printed.absolute_entropy import absolute_entropy
from amagat.analyses.printed.reduction import ReductionOptions, reduction
from amagat.analyses.printed.standard_entropy import standard_entropy
from amagat.analyses.printed.table import PrintedOptions
from amagat.analyses.properties import PropertiesOptions, properties
from amagat.analyses.throttling.greatest_cooling import CoolingOptions, greatest_cooling
from amagat.analyses.throttling.inversion_curve import InversionOptions, inversion_curves
from amagat.analyses.throttling.isenthalps import Through, isenthalps, isenthalps_beside_printed
from amagat.analyses.uncertainty_budget import uncertainty_budget
from amagat.analyses.virial_coefficients import VirialOptions, virial_coefficients
from amagat.errors import InputError
from amagat.fitting.data.measurements import Measurements
from amagat.fluids.mixture import is_fraction
from amagat.kinds.entry import (
    Entry,
    Inputs,
    OfFluids,
    OfModel,
    OfModels,
    fluids_named,
    models_named,
)
from amagat.options.declaration import Bounds, Method, Name, Names, PhaseChoice, Values
from amagat.results.result import Result
from amagat.thermo.model import Model

Printed = TypeVar("Printed", bound=PrintedOptions)


def _located(options: Printed, inputs: Inputs) -> Printed:
    errata = options.errata and inputs.locate(options.errata)
    return replace(options, file=inputs.locate(options.file), errata=errata)


def _calculator(inputs: Inputs, name: str) -> Calculator:
    return Calculator(name, inputs.model(name), inputs.fit_record(name))


def _measurements(inputs: Inputs, names: Sequence[str], model: Model) -> list[Measurements]:
    """A pure gas's, beside a mixture, with its composition."""
    sets = map(inputs.data_set, names)
    return [(one.of_fluid(model.fluid) if model.mixture else one).measurements for one in sets]


def residuals_of(inputs: Inputs, name: str, data: Sequence[str]) -> Result:
    """Of a fitted model, on the data sets named."""
    return residuals(_calculator(inputs, name), list(map(inputs.data_set, data)), inputs.display)


@dataclass(frozen=True, kw_only=True)
class ComparisonPart:
    """What it leaves out, it takes from its table."""

    title: str | None = None
    data: Name | None = None
    model: Name | None = None
    also: Names | None = None
    method: Method | None = None
    tolerance: str | float | None = None
    rows: str | None = None
    columns: str | None = None


@dataclass(frozen=True, kw_only=True)
class Comparison(Entry, ComparisonPart):
    printed: bool = True
    parts: Annotated[Sequence[ComparisonPart], Bounds(1)] = (ComparisonPart(),)

    def calculate(self, inputs: Inputs) -> Result:
        return comparison([self._pairing(part, inputs) for part in self.parts], inputs.display)

    def _pairing(self, part: ComparisonPart, inputs: Inputs) -> Pairing:
        own = {one.name: value for one in fields(part) if (value := getattr(part, one.name))}
        whole = replace(self, **own)
        if whole.data is None or whole.model is None:
            raise InputError(f"the key '{'model' if whole.data else 'data'}' is missing. Add it.")
        return Pairing(
            inputs.data_set(whole.data),
            _calculator(inputs, whole.model),
            [_calculator(inputs, name) for name in whole.also or ()],
            DeviationOptions(whole.method or "exact", whole.tolerance, whole.rows, whole.columns),
            part.title,
            self.printed,
        )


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
class DeviationsByComposition(OfModel):
    data: Names

    def calculate(self, inputs: Inputs) -> Result:
        sets = list(map(inputs.data_set, self.data))
        return deviations_by_composition(_calculator(inputs, self.model), sets, inputs.display)


@dataclass(frozen=True, kw_only=True)
class ReferenceDeviations(OfModel):
    data: Names

    def calculate(self, inputs: Inputs) -> Result:
        sets = list(map(inputs.data_set, self.data))
        return reference_deviations(_calculator(inputs, self.model), sets, inputs.display)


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
class DeviationsByRegion(OfModel):
    data: Names

    def calculate(self, inputs: Inputs) -> Result:
        sets = list(map(inputs.data_set, self.data))
        return deviations_by_region(_calculator(inputs, self.model), sets, inputs.display)


@dataclass(frozen=True, kw_only=True)
class PhaseDiagram(OfModel):
    data: Names = ()

    def calculate(self, inputs: Inputs) -> Result:
        fit = _calculator(inputs, self.model)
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


@dataclass(frozen=True, kw_only=True)
class _MaybePrinted(OfFluids, PrintedOptions):
    file: Path = Path()

    @property
    def has_table(self) -> bool:
        return self.file != Path()


@dataclass(frozen=True, kw_only=True)
class Landmarks(_MaybePrinted):
    def calculate(self, inputs: Inputs) -> Result:
        models = fluids_named(inputs, self.models)
        if self.has_table:
            return landmarks_beside_printed(models, _located(self, inputs), inputs.display)
        return landmark_table(models, inputs.display)


@dataclass(frozen=True, kw_only=True)
class Isenthalps(_MaybePrinted):
    through: Through | None = None
    data: Name | None = None
    p: Values | None = None
    phase: PhaseChoice | None = None

    def __post_init__(self) -> None:
        if sum(map(bool, (self.through, self.data, self.has_table))) != 1:
            raise InputError("give one of 'through', 'data' and 'file', to say which isenthalps.")
        if self.has_table and self.p is not None:
            raise InputError("the printed table gives the pressures. Remove 'p'.")
        if not self.has_table and (self.errata or self.tolerance or self.columns):
            raise InputError("'errata', 'tolerance' and 'columns' go with a 'file'. Add one.")

    def calculate(self, inputs: Inputs) -> Result:
        models, display = fluids_named(inputs, self.models), inputs.display
        if self.has_table:
            return isenthalps_beside_printed(models, _located(self, inputs), self.phase, display)
        through = self.through or inputs.data_set(str(self.data))
        return isenthalps(models, through, self.p, self.phase, display)


@dataclass(frozen=True, kw_only=True)
class StandardEntropy(OfModels, PrintedOptions):
    def calculate(self, inputs: Inputs) -> Result:
        models = models_named(inputs, self.models)
        return standard_entropy(models, _located(self, inputs), inputs.display)


@dataclass(frozen=True, kw_only=True)
class AbsoluteEntropy(Entry, PrintedOptions):
    data: Names

    def calculate(self, inputs: Inputs) -> Result:
        sets = list(map(inputs.data_set, self.data))
        return absolute_entropy(sets, _located(self, inputs), inputs.display)


@dataclass(frozen=True, kw_only=True)
class Reduction(Entry, ReductionOptions):
    def calculate(self, inputs: Inputs) -> Result:
        return reduction(_located(self, inputs), inputs.display)


CALCULATIONS: dict[str, type[Entry]] = {
    "absolute-entropy": AbsoluteEntropy,
    "burnett": Readings,
    "characteristic-curves": CharacteristicCurves,
    "comparison": Comparison,
    "composition": Composition,
    "cross-virial": CrossVirial,
    "deviations-by-composition": DeviationsByComposition,
    "deviations-by-region": DeviationsByRegion,
    "greatest-cooling": GreatestCooling,
    "ideal-gas": IdealGas,
    "inversion-curve": InversionCurves,
    "isenthalps": Isenthalps,
    "isotherms": Isotherms,
    "landmarks": Landmarks,
    "model-comparison": ModelComparison,
    "neighbour-distribution": NeighbourDistribution,
    "phase-diagram": PhaseDiagram,
    "piezometer": Readings,
    "properties": Properties,
    "reduction": Reduction,
    "reference-deviations": ReferenceDeviations,
    "standard-entropy": StandardEntropy,
    "uncertainty-budget": UncertaintyBudget,
    "virial-coefficients": VirialCoefficients,
}
