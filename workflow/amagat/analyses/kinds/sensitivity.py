"""The kinds of `sensitivity`."""

from abc import abstractmethod
from dataclasses import dataclass
from typing import Annotated, Any

from amagat.analyses.kinds.entry import Entry, Inputs, OfModel
from amagat.analyses.results.result import Result
from amagat.analyses.sensitivity import bootstrap, shapley, sobol
from amagat.analyses.sensitivity.elasticity import ElasticityOptions, elasticity
from amagat.analyses.sensitivity.influence import InfluenceOptions, influence
from amagat.analyses.sensitivity.next_measurement import NextMeasurementOptions, next_measurement
from amagat.analyses.sensitivity.profile import ProfileOptions, profile
from amagat.analyses.sensitivity.stepwise import Stepwise
from amagat.analyses.sensitivity.sweep import steps as sweep
from amagat.core.options.declaration import Bounds


@dataclass(frozen=True, kw_only=True)
class Sharded(OfModel):
    """Its steps can be shared out among jobs."""

    shards: Annotated[int, Bounds(1, 1000)] = 0

    @abstractmethod
    def work(self, inputs: Inputs) -> Stepwise[Any]: ...

    def calculate(self, inputs: Inputs) -> Result:
        return self.work(inputs).run()


@dataclass(frozen=True, kw_only=True)
class Profile(OfModel, ProfileOptions):
    def calculate(self, inputs: Inputs) -> Result:
        return profile(inputs.fit(self.model), self, inputs.display, self.model)


@dataclass(frozen=True, kw_only=True)
class Influence(OfModel, InfluenceOptions):
    def calculate(self, inputs: Inputs) -> Result:
        return influence(inputs.fit(self.model), self, inputs.display, self.model)


@dataclass(frozen=True, kw_only=True)
class Elasticity(OfModel, ElasticityOptions):
    def calculate(self, inputs: Inputs) -> Result:
        return elasticity(inputs.model(self.model), self, inputs.display, self.model)


@dataclass(frozen=True, kw_only=True)
class NextMeasurement(OfModel, NextMeasurementOptions):
    def calculate(self, inputs: Inputs) -> Result:
        return next_measurement(inputs.model(self.model), self, inputs.display, self.model)


@dataclass(frozen=True, kw_only=True)
class Bootstrap(Sharded, bootstrap.BootstrapOptions):
    def work(self, inputs: Inputs) -> bootstrap.Bootstrap:
        return bootstrap.work(inputs.fit(self.model), self, inputs.display, self.model)


@dataclass(frozen=True, kw_only=True)
class Sobol(Sharded, sobol.SobolOptions):
    def work(self, inputs: Inputs) -> sobol.Sobol:
        return sobol.work(inputs.model(self.model), self, inputs.display, self.model)


@dataclass(frozen=True, kw_only=True)
class Shapley(Sharded, shapley.ShapleyOptions):
    def work(self, inputs: Inputs) -> shapley.Shapley:
        return shapley.work(inputs.model(self.model), self, inputs.display, self.model)


@dataclass(frozen=True, kw_only=True)
class Sweep(Sharded, sweep.SweepOptions):
    def work(self, inputs: Inputs) -> sweep.Sweep:
        name, variants = self.model, inputs.variants(self.model)
        baseline = inputs.fit(name) if inputs.fit_record(name) else inputs.model(name)
        return sweep.work(baseline, self, inputs.display, name, variants, variants.check)


SENSITIVITY: dict[str, type[Entry]] = {
    "bootstrap": Bootstrap,
    "elasticity": Elasticity,
    "influence": Influence,
    "next-measurement": NextMeasurement,
    "profile": Profile,
    "shapley": Shapley,
    "sobol": Sobol,
    "sweep": Sweep,
}
