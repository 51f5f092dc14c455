"""`amagat read` and `amagat fit`."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import click

from amagat.cli.messages import print_utf8, tell_of_data
from amagat.cli.options import FILE, flags_of
from amagat.core.errors import InputError
from amagat.core.messages import Setting
from amagat.core.options.apparatus import ApparatusOptions
from amagat.core.options.data_sets import REPEATABLE, DataSetOptions
from amagat.core.options.fitting import FitOptions
from amagat.core.options.reading import ReadOptions
from amagat.core.options.request import DisplayOptions, Shorthands, requested
from amagat.core.options.substance import ConventionOptions

fluid_option = click.option("--fluid", help="A name, formula or CAS number.")


@click.command()
@click.argument("file", type=FILE)
@fluid_option
@flags_of(ReadOptions, ConventionOptions, ApparatusOptions)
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
    help="The equation, or auto for the one that suits the data. Repeat it to compare several; the "
    "first goes into fit.json.  [default: beattie-bridgeman, or auto if that cannot be fitted]",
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
    metavar="TERMS",
    help='For a virial series, the powers of 1/T in a coefficient: "B=0,1,2". For helmholtz, a '
    'form such as span-wagner-polar, or the d, t and l of one term: "2,3.5,1".',
)
@flags_of(DisplayOptions)
def fit(
    files: tuple[Path, ...],
    equations: tuple[str, ...],
    out: Path | None,
    fluid: str | None,
    terms: tuple[str, ...],
    **flags: object,
) -> None:
    """Fit an equation to FILES, and write a report.

    The folder gets fit.json, residuals.csv, report.html, and the study.yaml with which
    `amagat run` repeats the fit.
    """
    from amagat.api.request import requested_study
    from amagat.cli.single_study import run_into
    from amagat.models.registry import DEFAULT_EQUATION

    flags["standard"] = flags["standard"] or "first"
    request = requested([file.stem for file in files], flags)
    if len(equations) > 1 and request.model.parameters:
        raise InputError("--fix and --start take one --model. For several, write a study file.")
    models = _with_terms(equations or [DEFAULT_EQUATION], request.model, terms)
    study = requested_study(files, request, models, fluid, "command")
    run_into(study, out or Path(f"{files[0].stem}-fit"), is_named=bool(equations))


def _with_terms(
    equations: Sequence[str], options: FitOptions, terms: Sequence[str]
) -> dict[str, FitOptions]:
    """Return the options of each equation, with the flags that are meant for it."""
    powers: dict[str, object] = {}
    for letter, _, text in (text.partition("=") for text in terms if "=" in text):
        if letter.strip() in powers:
            raise InputError(f"--terms gives {letter} twice. Give it once.")
        powers[letter.strip()] = _powers(text.strip())
    series = [equation for equation in equations if powers and equation.endswith("virial")]
    if powers and not series:
        raise InputError("--terms LETTER=POWERS is for a virial series. Add --model virial.")
    own = dict(options.options)
    kij = {"kij": own.pop("kij")} if "kij" in own else {}
    if listed := [text.strip() for text in terms if "=" not in text]:
        is_name = len(listed) == 1 and listed[0][:1].isalpha()
        own["terms"] = listed[0] if is_name else list(map(_powers, listed))
    takers = [equation for equation in equations if _takes_term_options(equation)]
    if own and not takers:
        flag = Setting(next(iter(own)))
        other = ", or write it like --terms B=0,1,2 for a virial series" * (flag.name == "terms")
        raise InputError(
            f"This {{flag}} is for helmholtz. Add --model helmholtz{other}.", flag=flag
        )
    of = dict.fromkeys(takers, own) | {equation: {"terms": powers} for equation in series}
    of = {
        equation: kij for equation in equations if equation != "virial" or len(equations) == 1
    } | of
    return {equation: replace(options, options=of.get(equation, {})) for equation in equations}


def _powers(text: str) -> list[float]:
    if not re.fullmatch(r"-?\d+(\.\d+)?(\s*,\s*-?\d+(\.\d+)?)*", text):
        raise InputError(f"'{text}' is no list of powers. Write it like --terms B=0,1,2.")
    return [float(power) if "." in power else int(power) for power in text.split(",")]


def _takes_term_options(equation: str) -> bool:
    """Return whether the equation takes a list of terms and a reducing state."""
    from amagat.models.registry import formula_classes, option_names

    return equation in formula_classes() and {"terms", "reducing"} <= set(option_names(equation))
