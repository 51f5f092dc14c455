"""`amagat eval` and `amagat throttle`."""

from pathlib import Path
from typing import Any

import click

from amagat.cli.messages import print_utf8, tell, tell_of_data
from amagat.cli.options import FILE, layout_options
from amagat.errors import InputError

phase_option = click.option(
    "--phase",
    type=click.Choice(["stable", "gas", "liquid"]),
    help="Which density to take where there are several.  [default: stable]",
)


def _value(option: str, text: str, unit: str, conventions: Any) -> Any:
    """In SI, as an array of one."""
    import numpy as np

    from amagat.units import parse_value

    try:
        return np.array([parse_value(text, unit, conventions)])
    except InputError as error:
        raise InputError(f"--{option}: {error}") from None


@click.command("eval")
@click.argument("source", metavar="MODEL")
@click.option("--at", "file", type=FILE, help="A table of T with p or rho.")
@click.option("--T", "T", help="One state's temperature, like 300K.")
@click.option("--p", "p", help="Its pressure, like 100atm.")
@click.option("--rho", help="Or its density, like 4mol/L.")
@phase_option
@layout_options
def evaluate(source: str, file: Path | None, phase: str | None, **flags: Any) -> None:
    """Print every property of MODEL at the given states, as CSV in SI.

    A fitted model also gives u(name), the standard uncertainty from its covariance.
    """
    import pandas as pd

    from amagat.quantities import QUANTITIES
    from amagat.tables.output import csv_text
    from amagat.thermo.model_file import load_model
    from amagat.thermo.tabulation import tabulate

    model = load_model(source)
    state = {name: text for name in ("T", "p", "rho") if (text := flags.pop(name))}
    if bool(file) == bool(state) or (state and ("T" not in state or len(state) > 2)):
        raise InputError("Give either --at FILE, or --T with one of --p and --rho.")
    phases = phase or "stable"
    if file:
        from amagat.options.reading import ReadOptions
        from amagat.tables.reader import read_table

        table = read_table(
            file, ReadOptions(**flags), conventions=model.conventions, states_only=True
        )
        tell_of_data(table)
        names = ["T", *[name for name in ("p", "rho") if name in table.frame][:1]]
        if "T" not in table.frame:
            raise InputError(f'{file}: there is no column of T. Add one, or use --given "T=300 K".')
        conditions = {name: table.frame[name].to_numpy(float) for name in names}
        if "phase" in table.frame and not phase:
            phases = table.frame["phase"].fillna("").replace("", "stable").to_numpy(str)
    else:
        conditions = {
            name: _value(name, text, QUANTITIES[name].unit, model.conventions)
            for name, text in state.items()
        }
    columns, warnings = tabulate(model, conditions, phases)
    tell("Warning", warnings)
    print_utf8(csv_text(pd.DataFrame(columns)))


@click.command()
@click.argument("source", metavar="MODEL")
@click.option("--T", "T", required=True, help="The inlet temperature, like 300K.")
@click.option("--p", "p", required=True, help="The inlet pressure, like 200atm.")
@click.option("--to", required=True, help="The outlet pressure, like 1atm.")
@phase_option
def throttle(source: str, T: str, p: str, to: str, phase: str | None) -> None:
    """Print the outlet temperature of an expansion at constant enthalpy."""
    import numpy as np

    from amagat.models.base import Correlation
    from amagat.thermo import throttling
    from amagat.thermo.curves import Absent
    from amagat.thermo.model_file import load_model
    from amagat.thermo.prediction import predict

    model = load_model(source)
    T1, p1, p2 = (
        _value(*option, model.conventions)
        for option in (("T", T, "K"), ("p", p, "Pa"), ("to", to, "Pa"))
    )
    if isinstance(model.formula, Correlation):
        throttling.require_fall(p1, p2)
        (T2,) = predict(model, "T2", {"T1": T1, "p1": p1, "p2": p2}, phase or "")
        if np.isnan(T2):
            raise InputError(f"{source} gives no outlet there. Try another state or model.")
        tell("Warning", [*model.cautions, *model.range_warnings(T=[T1[0], T2], p=p1)])
        click.echo(f"{T2:.4f} K")
        return
    outlet = throttling.throttle(model, T1, p1, p2, phase or "stable")
    if isinstance(outlet, Absent):
        raise InputError(f"{source} gives no outlet: {outlet.reason}. Try another state or model.")
    T2, fraction = outlet.temperature[0], outlet.vapour_fraction[0]
    tell("Warning", [*model.cautions, *model.range_warnings(T=[T1[0], T2], p=p1)])
    tell("Warning", [*filter(None, outlet.warning)])
    if not np.isnan(fraction):
        click.echo(f"{T2:.4f} K, in two phases (vapour fraction {fraction:.4f})")
        return
    click.echo(f"{T2:.4f} K")
    inlet_phase = phase or "stable"
    spread = model.uncertainty(lambda m: throttling.outlet_temperature(m, T1, p1, p2, inlet_phase))
    if spread is not None and np.isfinite(spread[0]):
        tell("Note", [f"the fit's standard uncertainty in it is {spread[0]:.2g} K."])
