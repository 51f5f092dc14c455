"""`amagat diff` and `amagat export`."""

import json

import click

from amagat.cli.messages import tell
from amagat.cli.options import composition_option


@click.command()
@click.argument("old")
@click.argument("new")
def diff(old: str, new: str) -> None:
    """How far a refit moved the constants, the density and μ. OLD and NEW are models."""
    from amagat.exchange.difference import describe_difference
    from amagat.exchange.model_file import load_model

    click.echo("\n".join(describe_difference(load_model(old), load_model(new))))


@click.command()
@click.argument("model")
@click.option(
    "--to",
    "library",
    required=True,
    type=click.Choice(["coolprop", "teqp"], case_sensitive=False),
    help="The library that will load it.",
)
@composition_option("--given")
def export(model: str, library: str, x: dict[str, str]) -> None:
    """Print MODEL as the JSON that CoolProp or teqp loads."""
    from amagat.exchange.export import checked_export
    from amagat.exchange.model_file import load_model
    from amagat.fluids.mixture import stated_fractions

    loaded = load_model(model).at(stated_fractions(x))
    exported, warnings = checked_export(loaded, library)
    tell("Warning", warnings)
    click.echo(json.dumps(exported, indent=1))
