"""`amagat read` and `amagat fit`."""

import re
from pathlib import Path
from typing import Any

import click

from amagat.cli.messages import print_utf8, tell_of_data
from amagat.cli.options import FILE, pair_option, reading_options
from amagat.errors import InputError


@click.command()
@click.argument("file", type=FILE)
@reading_options
@click.option("--quantity", help="What was measured, where the file has several things or none.")
def read(file: Path, **options: Any) -> None:
    """Print a table as it is understood, as CSV in SI.

    What was assumed or skipped, and any cells that look like slips, go to standard error.
    """
    from amagat.study.ingest import read_data
    from amagat.study.request import requested_study
    from amagat.study.screening import suspect_cells
    from amagat.study.substance import study_conventions
    from amagat.tables.output import si_csv

    study = requested_study([file], ["virial"], options)
    (name,) = study.data
    table = read_data(study, name)
    tell_of_data(table, suspect_cells(study, name, table))
    print_utf8(si_csv(table, study_conventions(study)))


@click.command()
@click.argument("files", nargs=-1, required=True, type=FILE)
@click.option(
    "--model",
    "models",
    multiple=True,
    default=["beattie-bridgeman"],
    show_default=True,
    help="The equation. Repeat it to compare several; the first goes into fit.json.",
)
@click.option(
    "--out",
    type=click.Path(file_okay=False, path_type=Path),
    help="The folder for the results.  [default: NAME-fit, after the first file]",
)
@reading_options
@click.option("--quantity", multiple=True, help="Which column to fit. Repeat it for several.")
@pair_option("--fix", 'Hold a constant: "b=0", "a=0.026 L/mol".')
@pair_option("--start", "Start a constant from this value.")
@pair_option("--terms", 'Powers of 1/T in a virial coefficient: "B=0,1,2".', "LETTER=POWERS")
@click.option("--loss", type=click.Choice(["linear", "huber", "soft_l1", "cauchy"]))
@click.option("--residual", type=click.Choice(["relative", "absolute"]))
@click.option(
    "--systematic",
    multiple=True,
    type=click.Choice(["scale", "offset"]),
    help="Fit this for each file but the first.",
)
@click.option(
    "--scale-covariance/--no-scale-covariance",
    default=None,
    help="By the reduced χ² (the default), or trust the stated uncertainties.",
)
@click.option("--ideal-cp", help='A constant ideal-gas heat capacity: "29.1 J/(mol*K)".')
@click.option("--amagat-reference", nargs=2, metavar="T P", help="[default: 0degC 1atm]")
@click.option(
    "--reference", is_flag=True, default=None, help="Add CoolProp's values to the tables."
)
def fit(files: tuple[Path, ...], models: tuple[str, ...], out: Path | None, **flags: Any) -> None:
    """Fit an equation to FILES, and write a report.

    The folder gets fit.json, residuals.csv, report.html, and the study.yaml with which
    `amagat run` repeats the fit.
    """
    from amagat.cli.single_study import run_into
    from amagat.study.request import requested_study

    if len(models) > 1 and any(flags[name] for name in ("fix", "start")):
        raise InputError("--fix and --start take one --model. For several, write a study file.")
    terms = {letter: _powers(text) for letter, text in flags.pop("terms").items()}
    systematic = list(dict.fromkeys(flags.pop("systematic")))
    fixed = {name: {"value": value, "fixed": True} for name, value in flags.pop("fix").items()}
    flags["parameters"] = flags.pop("start") | fixed
    if heat_capacity := flags.pop("ideal_cp"):
        flags["ideal_gas"] = {"cp": heat_capacity}
    if state := flags["amagat_reference"]:
        flags["amagat_reference"] = {"T": state[0], "p": state[1]}
    study = requested_study(files, models, flags)
    series = [model for model in study.models.values() if model["equation"].endswith("virial")]
    if terms and not series:
        raise InputError("--terms is for a virial series. Add --model virial.")
    for model in series if terms else []:
        model["options"] = {"terms": terms}
    # With several files, the first is the standard against which the others' errors are found.
    several = len(files) > 1 or isinstance(flags["sheet"], list)
    for entry in (list(study.data.values())[several:]) if systematic else []:
        entry["systematic"] = systematic
    out = out or Path(f"{files[0].stem}-fit")
    run_into(study, out)


def _powers(text: str) -> list[float]:
    if not re.fullmatch(r"-?\d+(\.\d+)?(\s*,\s*-?\d+(\.\d+)?)*", text):
        raise InputError(f"'{text}' is no list of powers. Write it like --terms B=0,1,2.")
    return [float(power) if "." in power else int(power) for power in text.split(",")]
