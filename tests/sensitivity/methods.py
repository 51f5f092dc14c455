"""Each method as a call on plain keys, with its results in SI."""

from types import SimpleNamespace

from amagat.analyses.display import Display
from amagat.analyses.registry import analysis_classes
from amagat.core.options.parsing import parsed
from amagat.core.quantities import QUANTITIES
from amagat.fitting.result import Fit
from fitting.gases import ATM, ICE

IN_SI = Display({name: one.unit for name, one in QUANTITIES.items()})
MU = {"quantity": "mu_JT", "T": ICE, "p": 100 * ATM, "name": "mu"}


class _Variants:
    def __init__(self, variant):
        self.variant = variant

    def check(self, changes):
        pass

    def __call__(self, changes):
        return self.variant(changes)


def _call(kind, method="calculate"):
    def call(subject, display=IN_SI, variant=None, **keys):
        is_fit = isinstance(subject, Fit)
        inputs = SimpleNamespace(
            display=display,
            fit=lambda name: subject,
            model=lambda name: subject.model if is_fit else subject,
            fit_record=lambda name: subject.record if is_fit else None,
            variants=lambda name: _Variants(variant),
        )
        keys = {"kind": kind, "model": "it", **keys}
        return getattr(parsed(analysis_classes()[kind], keys, python=True), method)(inputs)

    return call


profiled = _call("profile")
bootstrap_work = _call("bootstrap", "work")
elasticities = _call("elasticity")
influences = _call("influence")
next_measurements = _call("next-measurement")
shapley_work = _call("shapley", "work")
sobol_work = _call("sobol", "work")


def swept(subject, variant=None, **keys):
    return _call("sweep")(subject, variant=variant, **keys)
