"""All that one command or one call says of a fit, as a flat set of options."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Annotated, Literal

from amagat.core.errors import InputError, suggestion
from amagat.core.options.data_sets import DataSetOptions, named_data_sets
from amagat.core.options.declaration import Flag, Value, declared
from amagat.core.options.fitting import FitOptions, Parameter
from amagat.core.options.parsing import keys_of, parsed_arguments
from amagat.core.options.substance import ConventionOptions, IdealGasOptions


@dataclass(frozen=True, kw_only=True)
class Shorthands:
    """Short options for what a study file says under `parameters`, `options` and `ideal_gas`."""

    fix: Annotated[Mapping[str, Value], Flag('Hold a constant: "b=0", "a=0.026 L/mol".')] = field(
        default_factory=dict
    )
    start: Annotated[Mapping[str, Value], Flag("Start a constant from this value.")] = field(
        default_factory=dict
    )
    standard: Annotated[
        Literal["first", "none"] | None,
        Flag("Which of several files gets no --systematic.  [default: first]"),
    ] = None
    terms: object = None
    kij: Annotated[
        Literal["constant", "linear", "none"] | None,
        Flag("How the binary parameters of a mixing rule run with T.  [default: constant]"),
    ] = None
    reducing: Annotated[
        Mapping[str, Value], Flag('The T and the rho by which helmholtz is reduced: "T=304 K".')
    ] = field(default_factory=dict)
    critical_point: Annotated[
        Mapping[str, Value] | bool, Flag('Hold its T, and its p or rho, in helmholtz: "T=304 K".')
    ] = False
    ideal_cp: Annotated[
        str | None, Flag('The ideal-gas heat capacity: "29.1 J/(mol*K)", or fit (to w, Cp or μ).')
    ] = None


@dataclass(frozen=True, kw_only=True)
class DisplayOptions:
    units: Annotated[
        Mapping[str, str], Flag('Of a quantity in the results: "p=bar".', "NAME=UNIT")
    ] = field(default_factory=dict)
    citation: Annotated[str | None, Flag("The source of the data, for the report's title.")] = None
    reference: Annotated[bool, Flag("Add CoolProp's values to the tables.")] = False


@dataclass(frozen=True)
class Request:
    conventions: ConventionOptions
    data: Mapping[str, tuple[int, DataSetOptions]]  # by name, with the index of its source
    model: FitOptions
    display: DisplayOptions


def requested(stems: Sequence[str], options: Mapping[str, object]) -> Request:
    """Sort and parse the options of one fit to the sources of data that `stems` name.

    An option that is None or empty is not stated.
    """
    stated = {key: value for key, value in options.items() if not _is_empty(value)}
    groups = (ConventionOptions, DataSetOptions, FitOptions, Shorthands, DisplayOptions)
    known = sorted(key for group in groups for key in declared(group))
    for key in (key for key in stated if key not in known):
        raise InputError(f"There is no option '{key}'. {suggestion(key, known)}")
    sets = named_data_sets(stems, keys_of(DataSetOptions, stated))
    conventions = parsed_arguments(ConventionOptions, keys_of(ConventionOptions, stated))
    data = {name: (i, parsed_arguments(DataSetOptions, own)) for name, (i, own) in sets.items()}
    model = parsed_arguments(FitOptions, keys_of(FitOptions, stated))
    short = parsed_arguments(Shorthands, keys_of(Shorthands, stated))
    if short.standard == "first" and len({(i, one.sheet) for i, one in data.values()}) > 1:
        name, (index, first) = next(iter(data.items()))
        data[name] = index, replace(first, systematic=())
    return Request(
        conventions,
        data,
        _written_out(model, short),
        parsed_arguments(DisplayOptions, keys_of(DisplayOptions, stated)),
    )


def _is_empty(value: object) -> bool:
    return value is None or (isinstance(value, dict | list | tuple) and not value)


def _written_out(model: FitOptions, short: Shorthands) -> FitOptions:
    fixed = {name: Parameter(value=value, fixed=True) for name, value in short.fix.items()}
    own = {key: getattr(short, key) for key in ("terms", "kij", "reducing", "critical_point")}
    return replace(
        model,
        parameters={**model.parameters, **short.start, **fixed},
        options={**model.options, **{key: value for key, value in own.items() if value}},
        ideal_gas=IdealGasOptions(cp=short.ideal_cp) if short.ideal_cp else model.ideal_gas,
    )
