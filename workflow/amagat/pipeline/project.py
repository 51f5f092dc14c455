"""What the Snakemake rules ask of a project: its studies, and each job's inputs and recipe."""

import hashlib
import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from amagat.api.study import Study, load_study
from amagat.api.workspace import with_implied_quantities
from amagat.core.errors import InputError, suggestion
from amagat.core.files import file_hash, project_template
from amagat.core.messages import STUDY
from amagat.core.options.parsing import as_stated, parsed_in_file
from amagat.pipeline.fingerprint import code_fingerprint
from amagat.pipeline.jobs import DERIVED, STUDIES, Job, plan, study_files

RULES = str(project_template() / "workflow" / "rules" / "pipeline.smk")
CONFIG = Path("config/config.yaml")
_content_hash = cache(file_hash)  # many jobs read one file


@dataclass(frozen=True, kw_only=True)
class Config:
    studies: str | Sequence[str] = "all"  # names of files in config/studies, without .yaml


class Project:
    """The studies that the config names. One that cannot be loaded stops no other."""

    def __init__(self, config: Mapping[str, object], root: Path = Path()) -> None:
        chosen = parsed_in_file(Config, config, root / CONFIG).studies
        files = study_files(root)
        chosen = list(files) if chosen == "all" else chosen
        self.names: list[str] = chosen.split(",") if isinstance(chosen, str) else list(chosen)
        self._derived = root / DERIVED
        self.studies: dict[str, Study] = {}
        self.errors: dict[str, str] = {}
        self._jobs: dict[tuple[str, str, str], Job] = {}
        for name in self.names:
            if name not in files:
                raise InputError(
                    f"{root / CONFIG}, studies: there is no {STUDIES / name}.yaml. "
                    f"{suggestion(name, files)}"
                )
            if not re.fullmatch(r"\w[\w. -]*", name):
                raise InputError(f"{files[name]}: rename it, with letters, digits and hyphens.")
            try:
                study = self.studies[name] = with_implied_quantities(load_study(files[name], root))
            except InputError as error:
                self.errors[name] = error.message.worded(STUDY)
            else:
                jobs = plan(study, root / DERIVED / name)
                self._jobs |= {(name, job.stage, job.name): job for job in jobs}

    def job(self, stage: str, wildcards: Mapping[str, str]) -> Job:
        key = (wildcards["study"], stage, wildcards.get("name", stage))
        if key not in self._jobs:
            raise InputError(self.errors.get(key[0], f"{key[0]} has no {stage} named '{key[2]}'."))
        return self._jobs[key]

    def inputs(self, stage: str, wildcards: Mapping[str, str]) -> list[str]:
        return [str(path) for path in self.job(stage, wildcards).inputs]

    def priority(self, study: str) -> int:
        """Rank the largest study first, so that no core is left alone with its report."""
        return sum(key[0] == study for key in self._jobs)

    def recipe(self, stage: str, wildcards: Mapping[str, str]) -> str:
        """Return a hash of the job's settings, raw files and code.

        A change makes Snakemake rerun it.
        """
        job = self.job(stage, wildcards)
        # By time stamps alone, a file restored or unpacked with an older one would go unseen.
        sources = [_content_hash(path) for path in job.inputs if self._derived not in path.parents]
        settings = json.dumps([as_stated(job.settings), sources], default=str)
        digest = hashlib.sha256(settings.encode()).hexdigest()[:16]
        return f"settings {digest}, code {code_fingerprint(stage)}"
