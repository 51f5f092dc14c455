from pathlib import Path
import sys

from amagat.errors import InputError
from amagat.pipeline.project import Project
from amagat.pipeline.logs import logged


def refuse(message):
    print(f"Error: {message}", file=sys.stderr, flush=True)
    sys.exit(2)


try:
    PROJECT = Project(config)
except InputError as error:
    refuse(error)


wildcard_constraints:
    study="[^/]+",
    name="[A-Za-z0-9_-]+",


# Light jobs share Snakemake's own interpreter, one at a time, so that each need not pay for the
# imports again. Other cores are left to the jobs that start their own.
workflow.register_resource("interpreter", 1)


def inputs_of(stage):
    def inputs(wildcards):
        # Snakemake has these settings only once it builds the graph of jobs.
        if workflow.execution_settings:
            workflow.execution_settings.use_threads = True
        workflow.dag_settings.force_incomplete = True
        return PROJECT.inputs(stage, dict(wildcards))

    return inputs


def recipe_of(stage):
    return lambda wildcards: PROJECT.recipe(stage, dict(wildcards))


def final_results(wildcards):
    keep_going = workflow.execution_settings and workflow.execution_settings.keep_going
    if PROJECT.errors and not keep_going:
        refuse("\n".join(PROJECT.errors.values()))
    refusals = expand("data/derived/{study}/refused", study=PROJECT.errors)
    reports = expand("data/derived/{study}/report.html", study=PROJECT.studies)
    return refusals + reports + ["data/derived/index.html"]
