"""`amagat read` and `amagat fit`."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import click

from amagat.cli.messages import print_utf8, tell_of_data
from amagat.cli.options import FILE, flags_of, pairs
from amagat.errors import InputError
from amagat.options.data_sets import REPEATABLE, DataSetOptions
from amagat.options.fitting import FitOptions
from amagat.options.reading import ReadOptions
from amagat.options.request import DisplayOptions, Request, Shorthands, requested
from amagat.options.substance import ConventionOptions

fluid_option = click.option("--fluid", help="A name, formula or CAS number.")


@click.command()
@click.argument("file", type=FILE)
@fluid_option
@flags_of(ReadOptions, ConventionOptions)
def read(file: Path, fluid: str | None, **flags: object) -> None:
    """Print a table as it is understood, as CSV in SI.

    What was assumed or skipped, and any cells that look like slips, go to standard error.
    """
    from amagat.fitting.data_set import read_data_set
    from amagat.fitting.outliers.screening import suspect_cells
    from amagat.fluids.substance import stated_conventions
    from amagat.tables.output import si_csv

    request = requested([file.stem], flags)
    ((name, (_, options)),) = request.data.items()
    data = read_data_set(name, file, options, stated_conventions(request.conventions), fluid)
    tell_of_data(data.table, suspect_cells(data))
    print_utf8(si_csv(data.table, data.table.conventions))


@click.command()
@click.argument("files", nargs=-1, required=True, type=FILE)
@click.option(
    "--model",
    "equations",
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
@fluid_option
@flags_of(DataSetOptions, ConventionOptions, FitOptions, Shorthands, repeatable=REPEATABLE)
@click.option(
    "--terms",
    multiple=True,
    metavar="LETTER=POWERS",
    callback=pairs,
    help='Powers of 1/T in a virial coefficient: "B=0,1,2".',
)
@flags_of(DisplayOptions)
def fit(
    files: tuple[Path, ...],
    equations: tuple[str, ...],
    out: Path | None,
    fluid: str | None,
    terms: Mapping[str, str],
    **flags: object,
) -> None:
    """Fit an equation to FILES, and write a report.

    The folder gets fit.json, residuals.csv, report.html, and the study.yaml with which
    `amagat run` repeats the fit.
    """
    from amagat.cli.single_study import run_into
    from amagat.study.request import requested_study

    request = _with_a_standard(requested([file.stem for file in files], flags))
    if len(equations) > 1 and request.model.parameters:
        raise InputError("--fix and --start take one --model. For several, write a study file.")
    study = requested_study(files, _with_terms(equations, request.model, terms), fluid, request)
    run_into(study, out or Path(f"{files[0].stem}-fit"))


def _with_a_standard(request: Request) -> Request:
    """Of several files or sheets, the first is that against which the others' errors are found."""
    if len({(index, options.sheet) for index, options in request.data.values()}) == 1:
        return request
    name, (index, options) = next(iter(request.data.items()))
    return replace(request, data={**request.data, name: (index, replace(options, systematic=()))})


def _with_terms(
    equations: Sequence[str], options: FitOptions, terms: Mapping[str, str]
) -> dict[str, FitOptions]:
    series = [equation for equation in equations if terms and equation.endswith("virial")]
    if terms and not series:
        raise InputError("--terms is for a virial series. Add --model virial.")
    powers = {letter: _powers(text) for letter, text in terms.items()}
    with_powers = replace(options, options={"terms": powers})
    return {equation: with_powers if equation in series else options for equation in equations}


def _powers(text: str) -> list[float]:
    if not re.fullmatch(r"-?\d+(\.\d+)?(\s*,\s*-?\d+(\.\d+)?)*", text):
        raise InputError(f"'{text}' is no list of powers. Write it like --terms B=0,1,2.")
    return [float(power) if "." in power else int(power) for power in text.split(",")]
