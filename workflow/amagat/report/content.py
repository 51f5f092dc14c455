"""All that a report shows. A study's folder or a fit in memory can fill it alike."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from amagat.analyses.display import Display
from amagat.analyses.result import Result
from amagat.core.messages import FrontEnd, worded
from amagat.fitting.data_set import DataSet
from amagat.fitting.outliers.slips import Slip
from amagat.fitting.record import FitRecord
from amagat.thermo.model import Model

# The first part of a result's key, and the chapter in which it stands
CHAPTERS = {
    "tables": "Tables",
    "residuals": "Residuals",
    "derived": "Derived results",
    "sensitivity": "Uncertainty and sensitivity",
}


@dataclass(frozen=True)
class Origin:
    """Where a result comes from."""

    models: Sequence[str] = ()  # on which the result rests
    file: str = ""  # its CSV file, from the report's folder
    place: str = ""  # where its figures were asked for, to lead an error in them


@dataclass(frozen=True)
class Provenance:
    """The inputs, settings and command with which a report can be made again."""

    hashes: Mapping[str, str] = field(default_factory=dict)  # SHA-256, by file
    settings: Mapping[str, object] = field(default_factory=dict)  # as plain data
    command: str = ""  # that repeats the work
    where: str = ""  # where to run it, like "the project's folder"


@dataclass(frozen=True, eq=False)
class ReportContent:
    """The models, fits, data and results that one report shows."""

    main: str  # the model with which the report opens
    models: Mapping[str, Model]
    fits: Mapping[str, FitRecord]  # of the models that were fitted
    data: Mapping[str, DataSet]
    results: Mapping[str, Result]  # by keys like "residuals/MODEL" and "derived/landmarks"
    display: Display
    front_end: FrontEnd = "python"  # in whose terms messages name a cure
    slips: Mapping[str, Sequence[Slip]] = field(default_factory=dict)  # by data set
    title: str | None = None  # else one is made from the fluid and the source
    citation: str | None = None
    comment: str | None = None
    origins: Mapping[str, Origin] = field(default_factory=dict)  # by the result's key
    provenance: Provenance = field(default_factory=Provenance)

    @property
    def model_names(self) -> list[str]:
        """The names of the models, with the main one first."""
        return sorted(self.models, key=lambda name: name != self.main)

    @property
    def citations(self) -> list[str]:
        """The report's own citation and those of its data sets, each once."""
        own = (data.table.citation for data in self.data.values())
        return list(dict.fromkeys(filter(None, [self.citation, *own])))

    @property
    def byline(self) -> str:
        """The citation under the title. It is empty unless one citation covers the whole report."""
        return self.citation or (self.citations[0] if len(self.citations) == 1 else "")

    def keys(self, chapter: str) -> list[str]:
        """Return the keys of a chapter's results, without those that have nothing to say."""
        found = [key for key in self.results if key.startswith(f"{chapter}/")]
        found = [key for key in found if not _is_void(self.results[key])]
        return sorted(found, key=lambda key: key != f"residuals/{self.main}")

    def is_unreliable(self, model: str) -> bool:
        """Return whether the model was fitted, and its status is other than "converged"."""
        return model in self.fits and self.fits[model].status != "converged"

    def worded(self, texts: Iterable[str], data: DataSet | None = None) -> list[str]:
        """Return messages as text in the report's units, or in those of a data set's source."""
        display = self.display.of(self.models[self.main])
        display = display.of_data(data.measurements) if data else display
        return worded(texts, display.voice(self.front_end))


def anchor(key: str) -> str:
    """Return the id in the page of the result with this key."""
    return key.replace("/", "-")


def _is_void(result: Result) -> bool:
    """Return whether the result says nothing, or only that it does not apply."""
    told = [text for text in result.summary if getattr(text, "kind", "") != "not-applicable"]
    return not (len(result.frame) or told or result.warnings or result.comment)
