"""The jobs of a study, each with the files and settings on which its result depends."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from amagat.analyses.base import Analysis, named
from amagat.analyses.sensitivity.stepwise import Sharded
from amagat.analyses.sensitivity.sweep import Sweep
from amagat.study.definition import Study
from amagat.study.study_file import DataEntry
from amagat.study.variants import SUBSTANCE_KEYS, reading_settings, stepped_files, usable_data

STUDIES = Path("config/studies")
DERIVED = Path("data/derived")
# stage: the study file's section, and the folder of its results
_RESULT_STAGES = {
    "derive": ("calculations", "derived"),
    "compare": ("tables", "tables"),
}


@dataclass(frozen=True)
class Job:
    stage: str
    name: str
    inputs: list[Path]
    outputs: list[Path]
    settings: Sequence[object]


def study_files(root: Path = Path()) -> dict[str, Path]:
    return {path.stem: path for path in sorted((root / STUDIES).glob("*.y*ml"))}


def plan(study: Study, folder: Path) -> list[Job]:
    """Every job, each after those that it needs. The report is last."""
    planner = _Planner(study, folder)
    jobs = [planner.ingest(name) for name in study.data]
    jobs += [planner.screen(name) for name, entry in study.data.items() if entry.file]
    jobs += [planner.fit(name) for name in study.models]
    for name in study.fitted:
        jobs.append(planner.result("residuals", "residuals", name, {"model": name}))
    for stage, (section, subfolder) in _RESULT_STAGES.items():
        for name, entry in study.results(section).items():
            jobs.append(planner.result(stage, subfolder, name, entry))
    for name, entry in study.results("sensitivity").items():
        jobs += planner.sensitivity(name, entry)
    kept = [path for job in jobs if job.stage != "shard" for path in job.outputs]
    inputs = [*map(study.locate, study.files()), *kept]
    return [*jobs, Job("report", "report", inputs, [folder / "report.html"], [study.settings])]


@dataclass(frozen=True)
class _Planner:
    study: Study
    folder: Path

    def ingest(self, name: str) -> Job:
        entry, settings = self.study.data[name], [reading_settings(self.study, name)]
        return Job("ingest", name, self._files(entry), self._pair("data", name), settings)

    def screen(self, name: str) -> Job:
        entry, slips = self.study.data[name], self.folder / "data" / f"{name}.slips.json"
        inputs = self._files(entry) + self._pair("data", name)
        return Job("screen", name, inputs, [slips], [entry, self._shared(*SUBSTANCE_KEYS)])

    def fit(self, name: str) -> Job:
        entry = self.study.models[name]
        data = entry.fit
        stored = map(self.study.locate, entry.sources)
        inputs = self._data(data) + [path for path in stored if path.is_file()]
        inputs += [self._fit(held) for held in self.study.models if held in entry.pure.values()]
        settings: list[object] = [entry, self._entries(data), self._shared(*SUBSTANCE_KEYS)]
        settings += [] if data else [self._shared("citation")]
        return Job("fit", name, inputs, [self._fit(name)], settings)

    def result(self, stage: str, subfolder: str, name: str, entry: object) -> Job:
        models = named(entry, "models")
        fitted = [data for model in models for data in self.study.models[model].fit]
        data = list(dict.fromkeys(named(entry, "data") + fitted))
        inputs = self._files(entry) + self._data(data) + [self._fit(model) for model in models]
        if (source := self.study.units_source) is not None:
            inputs += self._data([source])
        settings = [entry, self._entries(data), self._shared("units", "reference", *SUBSTANCE_KEYS)]
        return Job(stage, name, list(dict.fromkeys(inputs)), self._pair(subfolder, name), settings)

    def sensitivity(self, name: str, entry: Analysis) -> list[Job]:
        """Its shards, if it has any, and then the job that makes its result."""
        job = self.result("sensitivity", "sensitivity", name, entry)
        # Constants are shown in the units in which the study's models state them.
        stated = [other.parameters for other in self.study.models.values()]
        job = replace(job, settings=[*job.settings, stated])
        if isinstance(entry, Sweep) and (changes := entry.settings):
            model = entry.model
            data = usable_data(self.study, model, changes)
            files = self._files(self._entries(data)) + stepped_files(self.study, changes)
            inputs = list(dict.fromkeys(job.inputs + self._data(data) + files))
            settings = [*job.settings, self.study.models[model], self._entries(data)]
            job = replace(job, inputs=inputs, settings=settings)
        count = entry.shards if isinstance(entry, Sharded) else 0
        parts = [f"{name}-{index}" for index in range(count)]
        paths = [self.folder / "shards" / f"{part}.json" for part in parts]
        shards = [
            replace(job, stage="shard", name=part, outputs=[path])
            for part, path in zip(parts, paths, strict=True)
        ]
        return [*shards, replace(job, inputs=job.inputs + paths)]

    def _shared(self, *keys: str) -> list[object]:
        return [getattr(self.study.settings, key) for key in keys]

    def _entries(self, data: Iterable[str]) -> list[DataEntry]:
        return [self.study.data[name] for name in data]

    def _files(self, entry: object) -> list[Path]:
        return [self.study.locate(file) for file in named(entry, "files")]

    def _data(self, names: Iterable[str]) -> list[Path]:
        return [path for name in names for path in self._pair("data", name)]

    def _pair(self, subfolder: str, name: str) -> list[Path]:
        return [self.folder / subfolder / f"{name}.{suffix}" for suffix in ("csv", "json")]

    def _fit(self, name: str) -> Path:
        return self.folder / "fits" / f"{name}.json"
