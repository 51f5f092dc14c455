"""`amagat eval` and `amagat throttle`."""

from pathlib import Path

import click

from amagat.cli.messages import in_units, print_utf8, tell, tell_of_data, voice_of
from amagat.cli.options import FILE, composition_option, flags_of
from amagat.core.errors import InputError, located
from amagat.core.messages import Voice
from amagat.core.options.parsing import keys_of, parsed_arguments
from amagat.core.options.reading import LayoutOptions, ReadOptions
from amagat.core.units import Conventions, parse_value, split_value

phase_option = click.option(
    "--phase",
    type=click.Choice(["stable", "gas", "liquid"]),
    help="Which density to take where there are several.  [default: stable]",
)


def _value(option: str, text: str, unit: str, conventions: Conventions) -> float:
    with located(f"--{option}"):
        return parse_value(text, unit, conventions)


def _as_typed(flags: dict[str, str], conventions: Conventions) -> Voice:
    return in_units({name: split_value(text)[1] for name, text in flags.items()}, conventions)


@click.command("eval")
@click.argument("source", metavar="MODEL")
@click.option("--at", "file", type=FILE, help="A table of T with p or rho.")
@click.option("--T", "T", help="One state's temperature, like 300K.")
@click.option("--p", "p", help="Its pressure, like 100atm.")
@click.option("--rho", help="Or its density, like 4mol/L.")
@composition_option()
@phase_option
@flags_of(LayoutOptions)
def evaluate(
    source: str, file: Path | None, phase: str | None, x: dict[str, str], **flags: object
) -> None:
    """Print every property of MODEL at the given states, as CSV in SI.

    A fitted model also gives U95(name), which holds the real fluid's value 95 times in 100, and
    u(name), the standard uncertainty from its covariance.
    """
    import numpy as np
    import pandas as pd

    from amagat.core.quantities import QUANTITIES
    from amagat.exchange.model_file import load_model
    from amagat.fluids.mixture import is_fraction, stated_fractions
    from amagat.tables.output import csv_text
    from amagat.thermo.tabulation import tabulate

    options = parsed_arguments(
        ReadOptions, keys_of(ReadOptions, {k: v for k, v in flags.items() if v})
    )
    given = {} if file else {key: v for key, v in options.given.items() if is_fraction(key)}
    model = load_model(source).at(stated_fractions(x | given))
    state = {name: str(text) for name in ("T", "p", "rho") if (text := flags.pop(name))}
    if bool(file) == bool(state) or (state and ("T" not in state or len(state) > 2)):
        raise InputError("Give either --at FILE, or --T with one of --p and --rho.")
    phases = phase or "stable"
    if file:
        from amagat.tables.reader import read_table

        fluid = "+".join(model.mixture.names) if model.mixture else None
        table = read_table(
            file, options, conventions=model.conventions, fluid=fluid, states_only=True
        )
        tell_of_data(table)
        voice = voice_of(table)
        names = ["T", *[name for name in ("p", "rho") if name in table.frame][:1]]
        names += filter(is_fraction, table.frame if model.mixture else ())
        if x and any(map(is_fraction, names)):
            raise InputError(f"{file} has a composition of its own. Leave out --x.")
        if "T" not in table.frame:
            raise InputError(f'{file}: there is no column of T. Add one, or use --given "T=300 K".')
        conditions = {name: table.frame[name].to_numpy(float) for name in names}
        if "phase" in table.frame and not phase:
            phases = table.frame["phase"].fillna("").replace("", "stable").to_numpy(str)
    else:
        conditions = {
            name: np.array([_value(name, text, QUANTITIES[name].unit, model.conventions)])
            for name, text in state.items()
        }
        voice = _as_typed(state, model.conventions)
    columns, warnings = tabulate(model, conditions, phases)
    tell("Warning", warnings, voice)
    print_utf8(csv_text(pd.DataFrame(columns)))


@click.command()
@click.argument("source", metavar="MODEL")
@click.option("--T", "T", required=True, help="The inlet temperature, like 300K.")
@click.option("--p", "p", required=True, help="The inlet pressure, like 200atm.")
@click.option("--to", required=True, help="The outlet pressure, like 1atm.")
@composition_option("--given")
@phase_option
def throttle(source: str, T: str, p: str, to: str, phase: str | None, x: dict[str, str]) -> None:
    """Print the outlet temperature of an expansion at constant enthalpy."""
    from amagat.analyses.throttling.outlet import outlet
    from amagat.core.amounts import number_text
    from amagat.exchange.model_file import load_model
    from amagat.fluids.mixture import stated_fractions

    model = load_model(source).at(stated_fractions(x))
    T1, p1, p2 = (
        _value(*option, model.conventions)
        for option in (("T", T, "K"), ("p", p, "Pa"), ("to", to, "Pa"))
    )
    T2 = outlet(model, T1, p1, p2, phase)
    tell("Warning", T2.warnings, _as_typed({"T": T, "p": p}, model.conventions))
    if T2.vapour_fraction is not None:
        click.echo(f"{T2:.4f} K, in two phases (vapour fraction {T2.vapour_fraction:.4f})")
    else:
        click.echo(f"{T2:.4f} K")
    if (width := T2.expanded_uncertainty) is not None:
        tell("Note", [f"its U95 is {number_text(width, 'K', 2)}."])
    if T2.uncertainty is not None:
        tell("Note", [f"the fit's standard uncertainty in it is {T2.uncertainty:.2g} K."])
