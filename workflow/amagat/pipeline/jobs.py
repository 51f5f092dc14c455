"""The jobs of a study, each with the files and settings on which its result depends."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from amagat.analyses.base import Analysis, named
from amagat.analyses.sensitivity.stepwise import Sharded
from amagat.analyses.sensitivity.sweep import Sweep
from amagat.api.study import SECTION_OF, SUBSTANCE_KEYS, DataEntry, Study
from amagat.pipeline.stored import StoredWorkspace

STUDIES = Path("config/studies")
DERIVED = Path("data/derived")


@dataclass(frozen=True)
class Job:
    stage: str  # a function of `stages`
    name: str  # of the data set, model or result that it makes
    inputs: list[Path]
    outputs: list[Path]
    settings: Sequence[object]  # a change in any of them makes the job run again


def study_files(root: Path = Path()) -> dict[str, Path]:
    """Return the study files of the project at `root`, by name."""
    return {path.stem: path for path in sorted((root / STUDIES).glob("*.y*ml"))}


def plan(study: Study, folder: Path) -> list[Job]:
    """Return every job of a study, each after those that it needs. The report is last."""
    planner = _Planner(study, StoredWorkspace(study, folder))
    jobs = [planner.ingest(name) for name in study.data]
    jobs += [planner.screen(name) for name, entry in study.data.items() if entry.file]
    jobs += [planner.fit(name) for name in study.models]
    for name in study.fitted:
        jobs.append(planner.result("residuals", "residuals", name, {"model": name}))
    for stage, chapter in (("derive", "derived"), ("compare", "tables")):
        for name, entry in study.results(SECTION_OF[chapter]).items():
            jobs.append(planner.result(stage, chapter, name, entry))
    for name, entry in study.results("sensitivity").items():
        jobs += planner.sensitivity(name, entry)
    kept = [path for job in jobs if job.stage != "shard" for path in job.outputs]
    inputs = [*map(study.locate, study.files()), *kept]
    return [*jobs, Job("report", "report", inputs, [planner.stored.report_path], [study.settings])]


@dataclass(frozen=True)
class _Planner:
    study: Study
    stored: StoredWorkspace

    def ingest(self, name: str) -> Job:
        entry, settings = self.study.data[name], [self.study.reading_settings(name)]
        return Job("ingest", name, self._files(entry), self._tables([name]), settings)

    def screen(self, name: str) -> Job:
        entry, slips = self.study.data[name], self.stored.slips_path(name)
        inputs = self._files(entry) + self._tables([name])
        return Job("screen", name, inputs, [slips], [entry, self._top_level(*SUBSTANCE_KEYS)])

    def fit(self, name: str) -> Job:
        entry = self.study.models[name]
        sources = map(self.study.locate, entry.sources)
        held = [other for other in self.study.models if other in entry.pure.values()]
        inputs = self._tables(entry.fit) + [path for path in sources if path.is_file()]
        inputs += map(self.stored.fit_path, held)
        settings: list[object] = [entry, self._entries(entry.fit), self._top_level(*SUBSTANCE_KEYS)]
        settings += [] if entry.fit else [self._top_level("citation")]
        return Job("fit", name, inputs, [self.stored.fit_path(name)], settings)

    def result(self, stage: str, chapter: str, name: str, entry: object) -> Job:
        models = named(entry, "models")
        fitted = [data for model in models for data in self.study.models[model].fit]
        data = list(dict.fromkeys(named(entry, "data") + fitted))
        inputs = [*self._files(entry), *self._tables(data), *map(self.stored.fit_path, models)]
        if (source := self.study.units_source) is not None:
            inputs += self._tables([source])
        shared = self._top_level("units", "reference", *SUBSTANCE_KEYS)
        outputs, settings = self.stored.paths(f"{chapter}/{name}"), [entry, self._entries(data)]
        return Job(stage, name, list(dict.fromkeys(inputs)), outputs, [*settings, shared])

    def sensitivity(self, name: str, entry: Analysis) -> list[Job]:
        """Return a sensitivity study's shards, if it has any, and then the job of its result."""
        job = self.result("sensitivity", "sensitivity", name, entry)
        # Constants are shown in the units in which the study's models state them.
        stated = [other.parameters for other in self.study.models.values()]
        job = replace(job, settings=[*job.settings, stated])
        if isinstance(entry, Sweep) and entry.settings:
            data = self.study.usable_data(entry.model, entry.settings)
            files = self._files(self._entries(data)) + self._stepped_files(entry.settings)
            inputs = list(dict.fromkeys(job.inputs + self._tables(data) + files))
            settings = [*job.settings, self.study.models[entry.model], self._entries(data)]
            job = replace(job, inputs=inputs, settings=settings)
        count = entry.shards if isinstance(entry, Sharded) else 0
        paths = [self.stored.shard_path(name, index) for index in range(count)]
        shards = [replace(job, stage="shard", name=path.stem, outputs=[path]) for path in paths]
        return [*shards, replace(job, inputs=job.inputs + paths)]

    def _top_level(self, *keys: str) -> list[object]:
        return [getattr(self.study.settings, key) for key in keys]

    def _entries(self, data: Iterable[str]) -> list[DataEntry]:
        return [self.study.data[name] for name in data]

    def _files(self, entry: object) -> list[Path]:
        """Return the raw files that an entry names."""
        return [self.study.locate(file) for file in named(entry, "files")]

    def _stepped_files(self, stepped: Mapping[str, object]) -> list[Path]:
        """Return the files among a sweep's values, of which `stepped` has a list for each path."""
        found = named(stepped, "files")
        for path, listed in stepped.items():
            is_file = re.fullmatch(r"data\.[^.]+(\.file|\.errata)?|models\.[^.]+\.from", path)
            if is_file and isinstance(listed, list | tuple):
                found += [value for value in listed if isinstance(value, str)]
        return [path for path in map(self.study.locate, found) if path.is_file()]

    def _tables(self, names: Iterable[str]) -> list[Path]:
        """Return the files that `ingest` writes for these data sets."""
        return [path for name in names for path in self.stored.paths(f"data/{name}")]
