"""Running an analysis by its name, and the result that a caller in Python gets."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import TYPE_CHECKING, NoReturn

import pandas as pd

from amagat.analyses import result as results
from amagat.analyses.base import Inputs, Variants, named
from amagat.analyses.display import Display
from amagat.analyses.registry import analysis_classes
from amagat.core.errors import InputError, suggestion
from amagat.core.options.declaration import declared
from amagat.core.options.parsing import parsed_arguments
from amagat.fitting.record import FitRecord
from amagat.fitting.result import Fit
from amagat.thermo.model import Model

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False, repr=False)
class Result(results.Result):
    """What an analysis found.

    Attributes
    ----------
    table : DataFrame
        The numbers, with the unit of each column in its header.
    summary, warnings : sequence of str
        The findings, and what may be wrong with them, as sentences.
    """

    display: Display = field(default_factory=Display)

    @property
    def table(self) -> pd.DataFrame:
        return self.frame

    def plot(self, number: int = 0) -> "Figure":
        """Draw one of the result's figures.

        Parameters
        ----------
        number : int, optional
            Which figure, counted from 0.

        Returns
        -------
        matplotlib.figure.Figure

        Examples
        --------
        >>> import amagat
        >>> nitrogen = amagat.load("beattie-bridgeman:nitrogen")
        >>> nitrogen.calculate("inversion-curve").plot().savefig("inversion.png")
        """
        from amagat.report.plots.drawing import Surroundings, figure_of

        return figure_of(self, number, Surroundings(conventions=self.display.conventions))

    def __repr__(self) -> str:
        shown = self.frame if self.digest is None else self.digest
        return "\n".join([self.title, *self.summary, *self.warnings, str(shown)])

    def _repr_html_(self) -> str:
        from amagat.report.html.notebook import result_view

        return result_view(self, self.display)


def analyse(
    kind: str,
    keys: Mapping[str, object],
    inputs: Inputs,
    models: Sequence[str],
    data: Sequence[str] = (),
) -> Result:
    """Run an analysis with the keys that it has in a study file.

    `models` and `data` name all that `inputs` holds. They are the defaults of those keys.
    """
    kinds = analysis_classes()
    if kind not in kinds:
        raise InputError(f"There is no kind '{kind}'. {suggestion(kind, kinds)}")
    defaults: dict[str, object] = {"models": list(models), "model": models[0]}
    if kinds[kind].takes_fitted_data and data:
        defaults["data"] = list(data)
    defaults = {key: value for key, value in defaults.items() if key in declared(kinds[kind])}
    stated = {key: value for key, value in keys.items() if value is not None}
    analysis = parsed_arguments(kinds[kind], {"kind": kind, **defaults, **stated}, python=True)
    for names, known in ((named(analysis, "models"), models), (named(analysis, "data"), data)):
        for name in (name for name in names if name not in known):
            raise InputError(f"There is no '{name}' here. {suggestion(name, known)}")
    plain, display = analysis.result(inputs), inputs.display.of(inputs.model(models[0]))
    return Result(**{one.name: getattr(plain, one.name) for one in fields(plain)}, display=display)


@dataclass(frozen=True, eq=False)
class FinishedModels:
    """The inputs of an analysis that has no study behind it: a loaded model, or fits to compare."""

    display: Display
    models: Mapping[str, Model]
    fits: Mapping[str, Fit] = field(default_factory=dict)

    def model(self, name: str) -> Model:
        return self.models[name]

    def fit(self, name: str) -> Fit:
        return self.fits[name] if name in self.fits else self.data_set(name)

    def fit_record(self, name: str) -> FitRecord | None:
        return self.fits[name].record if name in self.fits else None

    def data_set(self, name: str) -> NoReturn:
        raise InputError("This needs the data too. Ask it of a result of amagat.fit.")

    def variants(self, name: str) -> Variants:
        return _NoSettings()

    def locate(self, file: Path) -> Path:
        return file


class _NoSettings:
    """The variants of a model that has only its constants to step."""

    def __call__(self, changes: Mapping[str, object]) -> NoReturn:
        raise InputError("Only a result of amagat.fit has settings to step. Step its constants.")

    check = __call__
