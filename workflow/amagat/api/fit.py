"""`amagat.fit` and `amagat.compare`."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

import pandas as pd
from numpy.typing import ArrayLike

from amagat.analyses.display import stated_display
from amagat.api.call import FitCall
from amagat.api.memory import Memory
from amagat.api.methods import ModelMethods
from amagat.api.model import Model, with_methods, with_stored_models
from amagat.api.report import standard_figure, write_report
from amagat.api.result import Result
from amagat.api.table import Table, as_source
from amagat.core.errors import InputError
from amagat.core.files import write_json
from amagat.core.messages import Message
from amagat.core.options.data_sets import plain_name, unused
from amagat.fitting.diagnostics.lack_of_fit import POOR_FORM
from amagat.fitting.result import Fit
from amagat.numerics.arrays import Phase
from amagat.thermo.state import State
from amagat.uncertainty.expanded import with_expanded_uncertainty

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Data: TypeAlias = str | Path | Table | pd.DataFrame


@dataclass(frozen=True, eq=False)
class FitResult(ModelMethods):
    _call: FitCall
    _fit: Fit

    @cached_property
    def _whole(self) -> Fit:
        """With U95, which is estimated when it is first needed."""
        return with_expanded_uncertainty(self._fit)

    @cached_property
    def model(self) -> Model:
        return with_methods(self._whole.model)

    @property
    def parameters(self) -> pd.DataFrame:
        """A row a constant: value, stderr and unit, in SI."""
        return pd.DataFrame.from_dict(self._fit.to_dict()["parameters"], orient="index")

    @property
    def statistics(self) -> dict[str, object]:
        """The block `fit` of fit.json."""
        return self._fit.record.to_dict()

    @property
    def warnings(self) -> list[Message]:
        of_data = [text for one in self._call.data.values() for text in one.table.warnings]
        return [*of_data, *self._fit.warnings]

    @property
    def residuals(self) -> pd.DataFrame:
        """A row a point, in SI."""
        parts = [
            pd.DataFrame(
                {"data": one.name, "quantity": one.quantity, "line": one.lines, **one.conditions}
                | {"obs": one.values, "calc": calculated, "o-c": one.values - calculated}
            )
            for one, calculated in zip(self._fit.problem.data, self._fit.calculated, strict=True)
        ]
        return pd.concat(parts, ignore_index=True)

    def state(
        self,
        T: ArrayLike,
        p: ArrayLike | None = None,
        rho: ArrayLike | None = None,
        phase: Phase = "stable",
        x: Mapping[str, ArrayLike] | None = None,
    ) -> State:
        return self._fit.model.state(T, p, rho, phase, x)

    def save(self, path: str | Path) -> None:
        """Write a fit.json."""
        write_json(Path(path), self._whole.to_dict())

    def plot(self, name: str = "residuals", number: int | None = None) -> "Figure":
        """The "residuals", the "data", or a standard result such as "inversion-curve".

        Where that has several figures, `number` picks one, from 0.
        """
        return standard_figure(self._call, self._memory, name, number)

    def report(self, path: str | Path) -> None:
        """Write the HTML report of `amagat fit`, which is one file."""
        write_report(self._call, self._memory, Path(path))

    def profile(self, **keys: object) -> Result:
        """Intervals of the constants from the profile of χ²."""
        return self.calculate("profile", **keys)

    def bootstrap(self, **keys: object) -> Result:
        """Intervals from refits to data drawn again from the data."""
        return self.calculate("bootstrap", **keys)

    def influence(self, **keys: object) -> Result:
        """Which points or isotherms move each constant most."""
        return self.calculate("influence", **keys)

    @cached_property
    def _memory(self) -> Memory:
        call, name, own = self._call, plain_name(self._call.equation), self._call.request.display
        models = [(call.equation, call.request.model)]
        display = stated_display(own.units, call.conventions, models, own.reference)
        display = display.with_states_of(next(iter(call.data.values())).measurements.units)
        return Memory(display, {name: self.model}, {name: self._whole}, call.data, call)

    def __repr__(self) -> str:
        title = f"{self._fit.model.formula.title}, {self._fit.status}"
        leading = [one for one in self.warnings if one.kind == POOR_FORM]
        rest = [one for one in self.warnings if one not in leading]
        # pandas would show six decimals, which may be two digits of a constant in SI.
        formats = {"value": "{:.12g}".format, "stderr": "{:.2g}".format}
        constants = self.parameters.to_string(formatters=formats)
        return "\n".join([title, *leading, constants, *self._fit.notes, *rest])

    def _repr_html_(self) -> str:
        from amagat.report.html.notebook import fit_view

        return fit_view(self.model, self._fit.record, self._memory.data, self._memory.display)


def fit(
    data: Data | Iterable[Data],
    model: str = "beattie-bridgeman",
    fluid: str | None = None,
    *,
    fix: Mapping[str, str | float] = {},
    **options: object,
) -> FitResult:
    """Fit an equation to files, to tables from `read`, or to DataFrames with units in the headers.

    The options are the keys of a data set, a model or the conventions in a study file.
    """
    given: Iterable[object] = [data]
    if isinstance(data, Iterable) and not isinstance(data, str | pd.DataFrame):
        given = data
    sources = [one if isinstance(one, Table) else as_source(one) for one in given]
    options = with_stored_models(options)
    call = FitCall(sources, {"model": model, "fluid": fluid, "fix": dict(fix), **options})
    return FitResult(call, call.fit())


def compare(fits: Mapping[str, FitResult] | Iterable[FitResult]) -> Result:
    """Which equation serves the data best. A mapping gives each fit its name."""
    named = dict(fits) if isinstance(fits, Mapping) else {}
    for one in () if isinstance(fits, Mapping) else fits:
        named[unused(one._fit.model.formula.name, named)] = one
    if not named or not all(isinstance(one, FitResult) for one in named.values()):
        raise InputError("compare takes results of amagat.fit, in a list or a mapping.")
    inner = {plain_name(name): one._fit for name, one in named.items()}
    display = next(iter(named.values()))._memory.display
    memory = Memory(display, {name: one.model for name, one in inner.items()}, inner)
    return memory.result("model-comparison", {})
