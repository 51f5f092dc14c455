"""Each method as a call on plain keys, with its results in SI."""

from amagat.analyses.results.display import Display
from amagat.analyses.sensitivity import (
    bootstrap,
    elasticity,
    influence,
    next_measurement,
    profile,
    shapley,
    sobol,
)
from amagat.analyses.sensitivity.sweep import steps as sweep
from amagat.core.options.parsing import parsed
from amagat.core.quantities import QUANTITIES
from fitting.gases import ATM, ICE

IN_SI = Display({name: one.unit for name, one in QUANTITIES.items()})
MU = {"quantity": "mu_JT", "T": ICE, "p": 100 * ATM, "name": "mu"}


def _call(method, options, **more):
    def call(subject, display=IN_SI, **keys):
        return method(subject, parsed(options, keys, python=True), display, "it", **more)

    return call


profiled = _call(profile.profile, profile.ProfileOptions)
bootstrap_work = _call(bootstrap.work, bootstrap.BootstrapOptions)
elasticities = _call(elasticity.elasticity, elasticity.ElasticityOptions)
influences = _call(influence.influence, influence.InfluenceOptions)
next_measurements = _call(
    next_measurement.next_measurement, next_measurement.NextMeasurementOptions
)
shapley_work = _call(shapley.work, shapley.ShapleyOptions)
sobol_work = _call(sobol.work, sobol.SobolOptions)


def swept(subject, variant=None, **keys):
    return _call(sweep.work, sweep.SweepOptions, variant=variant)(subject, **keys).run()
