"""Time amagat beside its rivals, and print a Markdown table. docs/benchmarks.md has the method."""

import os
import platform
from importlib.metadata import version

import click
from timed import commands, fits, states
from timed.clock import Clock

ROWS = {
    "beattie-bridgeman": states.beattie_bridgeman,
    "peng-robinson": states.peng_robinson,
    "helmholtz": states.helmholtz,
    "fugacities": states.fugacities,
    "fit": fits.one_fit,
    "u95": fits.u95,
    "bootstrap": fits.bootstrap,
    "refits": fits.refits,
    "million": commands.million_points,
    "helmholtz-fits": commands.helmholtz_fits,
    "large-helmholtz": commands.large_helmholtz_fit,
    "literature": commands.literature_fit,
    "first-fit": commands.first_fit,
    "studies": commands.all_studies,
    "start-up": commands.start_up,
}
LIBRARIES = ("numpy", "lmfit", "CoolProp", "teqp", "feos")


@click.command()
@click.argument("rows", nargs=-1, type=click.Choice(list(ROWS)))
@click.option("--cpu", is_flag=True, help="Count processor time, for a machine that is not idle.")
def main(rows: tuple[str, ...], cpu: bool) -> None:
    """Measure the named rows, or all. It stops if two sides get different answers."""
    libraries = ", ".join(f"{name} {version(name)}" for name in LIBRARIES)
    click.echo(
        f"{'Processor' if cpu else 'Elapsed'} time on {os.cpu_count()} {platform.machine()} cores, "
        f"with Python {platform.python_version()}, {libraries}.\n"
    )
    click.echo("| work | amagat | against | that | ratio | target | met |\n" + "|---" * 7 + "|")
    clock = Clock(cpu)
    for name in rows or ROWS:
        for row in ROWS[name](clock):
            click.echo(row.markdown())


if __name__ == "__main__":
    main()
