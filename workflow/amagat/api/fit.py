"""`amagat.fit` and `amagat.compare`."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

import pandas as pd
from numpy.typing import ArrayLike

from amagat.analyses.deviations.comparison import residuals_of
from amagat.analyses.deviations.figures import value_figures
from amagat.api.default_equation import default_or_auto
from amagat.api.methods import ModelMethods
from amagat.api.model import Model, with_methods, with_stored_models
from amagat.api.request import FitCall
from amagat.api.result import FinishedModels, Result, analyse
from amagat.api.table import Table, as_source
from amagat.api.workspace import Workspace
from amagat.core.errors import InputError, suggestion
from amagat.core.files import write_json, write_text
from amagat.core.messages import Message
from amagat.core.options.data_sets import plain_name, unused
from amagat.fitting.data_set import DataSet
from amagat.fitting.diagnostics.lack_of_fit import POOR_FORM
from amagat.fitting.result import Fit
from amagat.numerics.arrays import Phase
from amagat.thermo.state import State

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Data: TypeAlias = str | Path | Table | pd.DataFrame


@dataclass(frozen=True, eq=False)
class FitResult(ModelMethods):
    """A fitted model, with its residuals and statistics. It has the model's methods too."""

    _workspace: Workspace  # of a study with one model
    _fit: Fit  # without U95, which the workspace estimates when it is first needed

    @cached_property
    def model(self) -> Model:
        return with_methods(self._workspace.model(self._name))

    @property
    def parameters(self) -> pd.DataFrame:
        """The value, standard error and unit of each constant, in SI."""
        return pd.DataFrame.from_dict(self._fit.to_dict()["parameters"], orient="index")

    @property
    def statistics(self) -> dict[str, object]:
        """The block `fit` of fit.json."""
        return self._fit.record.to_dict()

    @property
    def warnings(self) -> list[Message]:
        # The data sets of one file share its warnings.
        tables = [one.table for one in self._data.values()]
        of_data = {(table.source, text): text for table in tables for text in table.warnings}
        return [*of_data.values(), *self._fit.warnings]

    @property
    def residuals(self) -> pd.DataFrame:
        """The state, observed value, calculated value and o−c of each point, in SI."""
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
        """Return one state of the fitted model, or an array of them.

        Parameters
        ----------
        T : array_like
            The temperature in K.
        p, rho : array_like, optional
            The pressure in Pa or the density in mol/m³. They broadcast with T.
        phase : {"stable", "gas", "liquid"}, optional
            Which density is taken, where T and p allow several.
        x : mapping of str to array_like, optional
            The mole fractions of a mixture, by component. One may be left out.

        Returns
        -------
        State

        Examples
        --------
        >>> import amagat
        >>> fit = amagat.fit("nitrogen.xlsx", "beattie-bridgeman", "nitrogen", fix={"b": 0})
        >>> print(fit.state(T=300, p=1e7).compression_factor.round(2))
        1.01
        """
        return self._fit.model.state(T, p, rho, phase, x)

    def save(self, path: str | Path) -> None:
        """Write the model, its U95 and the statistics of the fit as a fit.json.

        Parameters
        ----------
        path : str or Path

        Examples
        --------
        >>> import amagat
        >>> fit = amagat.fit("nitrogen.xlsx", "beattie-bridgeman", "nitrogen", fix={"b": 0})
        >>> fit.save("fit.json")
        >>> amagat.load("fit.json").constants == fit.model.constants
        True
        """
        write_json(Path(path), self._workspace.fit(self._name).to_dict())

    def plot(self, name: str = "residuals", number: int | None = None) -> "Figure":
        """Draw the residuals, the data, or a section of the report.

        Parameters
        ----------
        name : str, optional
            "residuals", "data", or a standard result such as "inversion-curve".
        number : int, optional
            Which of its figures, counted from 0. By default all are drawn.

        Returns
        -------
        matplotlib.figure.Figure

        Examples
        --------
        >>> import amagat
        >>> fit = amagat.fit("nitrogen.xlsx", "beattie-bridgeman", "nitrogen", fix={"b": 0})
        >>> fit.plot().savefig("residuals.png")
        """
        from amagat.report.plots.drawing import Surroundings, figure_of

        workspace = self._workspace
        standard = workspace.study.results("calculations")
        if name == "residuals":
            result = workspace.result(f"residuals/{self._name}")
            if number is None:  # the first figure of deviations for each quantity
                deviations = [one for one in reversed(result.figures) if one.zero_line]
                first = {str(one.layers[0].where): one for one in deviations}
                result = replace(result, figures=[*reversed(first.values())])
        elif name == "data":
            result = residuals_of(workspace, self._name, self._fitted_data, value_figures)
        elif name in standard:
            result = workspace.result(f"derived/{name}")
        else:
            known = suggestion(name, ["residuals", "data", *standard])
            raise InputError(f"This fit has no figure '{name}'. {known}")
        around = Surroundings(conventions=self._fit.model.conventions)
        return figure_of(result, result.figures if number is None else number, around)

    def report(self, path: str | Path) -> None:
        """Write the HTML report of `amagat fit`, which is one file.

        Parameters
        ----------
        path : str or Path

        Examples
        --------
        >>> import amagat
        >>> fit = amagat.fit("nitrogen.xlsx", "beattie-bridgeman", "nitrogen", fix={"b": 0})
        >>> fit.report("report.html")
        """
        from amagat.api.report import report_content
        from amagat.report.html.page import report_of

        path, files = Path(path), map(Path, self._workspace.study.files())
        if path.is_dir():
            raise InputError(f"{path} is a folder. Name a file, like {path / 'report.html'}.")
        if path.exists() and any(file.exists() and path.samefile(file) for file in files):
            raise InputError(f"{path} holds the data. Name another file, like report.html.")
        page = report_of(report_content(self._workspace)).page
        try:
            write_text(path, page)
        except OSError as error:
            cure = "Name a place that can be written."
            raise InputError(f"{path}: {error.strerror}. {cure}") from None

    def profile(self, **keys: object) -> Result:
        """Find an interval for each constant from the profile of χ².

        Parameters
        ----------
        **keys
            The keys of the kind `profile` in a study file; docs/uncertainty.md lists them.

        Returns
        -------
        Result

        Examples
        --------
        >>> import amagat
        >>> fit = amagat.fit("nitrogen.xlsx", "beattie-bridgeman", "nitrogen", fix={"b": 0})
        >>> intervals = fit.profile().table
        """
        return self.calculate("profile", **keys)

    def bootstrap(self, **keys: object) -> Result:
        """Find intervals from refits to data that are drawn again from the data.

        Parameters
        ----------
        **keys
            The keys of the kind `bootstrap` in a study file; docs/uncertainty.md lists them.

        Returns
        -------
        Result

        Examples
        --------
        >>> import amagat
        >>> fit = amagat.fit("nitrogen.xlsx", "beattie-bridgeman", "nitrogen", fix={"b": 0})
        >>> intervals = fit.bootstrap(draws=100).table
        """
        return self.calculate("bootstrap", **keys)

    def influence(self, **keys: object) -> Result:
        """Find the points or isotherms that move each constant most.

        Parameters
        ----------
        **keys
            The keys of the kind `influence` in a study file; docs/uncertainty.md lists them.

        Returns
        -------
        Result

        Examples
        --------
        >>> import amagat
        >>> fit = amagat.fit("nitrogen.xlsx", "beattie-bridgeman", "nitrogen", fix={"b": 0})
        >>> shifts = fit.influence().table
        """
        return self.calculate("influence", **keys)

    def __getattr__(self, name: str) -> object:
        """Give the fit every public attribute of its model."""
        if name.startswith("_") or not hasattr(self._fit.model, name):
            raise AttributeError(f"A fit has no attribute '{name}'.")
        # Only U95 is worth the wait for the finished model.
        return getattr(self.model if "expanded" in name else self._fit.model, name)

    @property
    def _name(self) -> str:
        return self._workspace.study.main

    @property
    def _model(self) -> Model:
        return self.model

    @property
    def _data(self) -> dict[str, DataSet]:
        return {name: self._workspace.data_set(name) for name in self._workspace.study.data}

    @property
    def _fitted_data(self) -> list[str]:
        return list(self._workspace.study.as_fitted(self._name).fit)

    def _analyse(self, kind: str, keys: Mapping[str, object]) -> Result:
        return analyse(kind, keys, self._workspace, [self._name], self._fitted_data)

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

        return fit_view(self.model, self._fit.record, self._data, self._workspace.display)


def fit(
    data: Data | Iterable[Data],
    model: str | None = None,
    fluid: str | None = None,
    *,
    fix: Mapping[str, str | float] = {},
    **options: object,
) -> FitResult:
    """Fit an equation of state to measurements.

    Parameters
    ----------
    data : str, Path, DataFrame, Table, or a list of these
        Files, tables from `read`, or DataFrames with units in their headers.
    model : str, optional
        The name of the equation, such as "virial" or "helmholtz", or "auto" for the one that suits
        the data. By default it is "beattie-bridgeman", or "auto" if that cannot be fitted.
    fluid : str, optional
        A fluid, or a mixture like "methane+hydrogen".
    fix : mapping, optional
        Constants to hold, each with its unit or as a plain number in SI.
    **options
        The keys of a data set, a model or the conventions in a study file.

    Returns
    -------
    FitResult

    Examples
    --------
    >>> import amagat
    >>> fit = amagat.fit("nitrogen.xlsx", "beattie-bridgeman", "nitrogen", fix={"b": 0})
    >>> list(fit.model.covariance.names)
    ['A0', 'a', 'B0', 'c']
    """
    given: Iterable[object] = [data]
    if isinstance(data, Iterable) and not isinstance(data, str | pd.DataFrame):
        given = data
    sources = [one if isinstance(one, Table) else as_source(one) for one in given]
    options = with_stored_models(options)

    def workspace_of(equation: str) -> Workspace:
        call = FitCall(sources, {"model": equation, "fluid": fluid, "fix": dict(fix), **options})
        return Workspace(call.study(), edit=call.study).informed_by_data()

    workspace = default_or_auto(workspace_of) if model is None else workspace_of(model)
    found = workspace.quick_fit(workspace.study.main)
    return FitResult(workspace.informed_by_fits(), found)


def compare(fits: Mapping[str, FitResult] | Iterable[FitResult]) -> Result:
    """Say which of several equations serves the same data best.

    Parameters
    ----------
    fits : list or mapping of FitResult
        A mapping gives each fit its name.

    Returns
    -------
    Result
        Its table has the deviations, AICc and BIC of each fit.

    Examples
    --------
    >>> import amagat
    >>> names = ["virial", "van-der-waals"]
    >>> fits = [amagat.fit("nitrogen.xlsx", name, "nitrogen") for name in names]
    >>> sorted(set(amagat.compare(fits).table["model"]))
    ['van-der-waals', 'virial']
    """
    named = dict(fits) if isinstance(fits, Mapping) else {}
    for one in () if isinstance(fits, Mapping) else fits:
        named[unused(one._fit.model.formula.name, named)] = one
    if not named or not all(isinstance(one, FitResult) for one in named.values()):
        raise InputError("compare takes results of amagat.fit, in a list or a mapping.")
    solved = {plain_name(name): one._fit for name, one in named.items()}
    display = next(iter(named.values()))._workspace.display
    inputs = FinishedModels(display, {name: one.model for name, one in solved.items()}, solved)
    return analyse("model-comparison", {}, inputs, list(solved))
