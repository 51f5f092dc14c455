from pathlib import Path
import sys

from amagat.core.errors import InputError
from amagat.pipeline.logs import logged
from amagat.pipeline.pool import SUBMIT, WORKER, open_pool
from amagat.pipeline.profiles import keeps_going
from amagat.pipeline.project import Project


def refuse(message):
    print(f"Error: {message}", file=sys.stderr, flush=True)
    sys.exit(2)


try:
    PROJECT = Project(config)
except InputError as error:
    refuse(error)

# A job takes less time than Python's imports. So SUBMIT hands it to a worker that has them already.
open_pool()


wildcard_constraints:
    study="[^/]+",
    name="[A-Za-z0-9_-]+",


def inputs_of(stage):
    """The files that a job reads, which its study's file decides."""
    return lambda wildcards: PROJECT.inputs(stage, dict(wildcards))


def recipe_of(stage):
    """A hash of a job's settings, raw files and code. When it changes, the job runs again."""
    return lambda wildcards: PROJECT.recipe(stage, dict(wildcards))


def largest_study_first(wildcards):
    return PROJECT.priority(wildcards.study)


def final_results(wildcards):
    """Every report and their index. A faulty study file stops the run before it begins."""
    if PROJECT.errors and not keeps_going(sys.argv):
        refuse("\n".join(PROJECT.errors.values()))
    refusals = expand("data/derived/{study}/refused", study=PROJECT.errors)
    reports = expand("data/derived/{study}/report.html", study=PROJECT.studies)
    return refusals + reports + ["data/derived/index.html"]
