"""What is fitted to a table, and how."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Annotated, Literal

from amagat.core.options.apparatus import ApparatusOptions
from amagat.core.options.declaration import Distinct, Flag, Positive, StatedState, Text, Value
from amagat.core.options.substance import IdealGasOptions

Loss = Literal["linear", "huber", "soft_l1", "cauchy"]
Weights = Literal["sources", "equal"]


@dataclass(frozen=True, kw_only=True)
class DataOptions(ApparatusOptions):
    """How one data set takes part in a fit."""

    phase: Annotated[Literal["gas", "liquid"] | None, Flag("Of every row, whatever its label.")] = (
        None
    )
    weight: Positive = 1.0
    residual: Annotated[
        Literal["relative", "absolute"] | None, Flag("Where no uncertainty is stated.")
    ] = None
    systematic: Annotated[
        Sequence[Literal["scale", "offset"]],
        Distinct(),
        Flag("Fit this for each file but the --standard."),
    ] = ()
    shared_uncertainty: Annotated[
        Mapping[str, Text],
        Flag('A standard uncertainty that all rows of a file have in common: "rho=0.05 %".'),
    ] = field(default_factory=dict)
    amagat_reference: Annotated[StatedState | None, Flag("[default: 0degC 1atm]", "T P")] = None
    ideal_amagat: Annotated[
        bool, Flag("The Amagat unit is the ideal gas's, and not the real one's.")
    ] = False


@dataclass(frozen=True, kw_only=True)
class Parameter:
    value: Value | None = None
    fixed: bool | None = None
    min: Value | None = None
    max: Value | None = None


@dataclass(frozen=True, kw_only=True)
class ModelOptions:
    options: Mapping[str, object] = field(default_factory=dict)  # the equation's own
    parameters: Mapping[str, Value | Parameter] = field(default_factory=dict)
    ideal_gas: IdealGasOptions | None = None
    gas_only: bool | None = None
    density_limit: Value | None = None
    pure: Annotated[
        Mapping[str, object],
        Flag("Hold a component's constants: methane=methane-fit/fit.json.", "COMPONENT=MODEL"),
    ] = field(default_factory=dict)
    x: Mapping[str, Value] = field(default_factory=dict)  # the composition of a mixture's results


@dataclass(frozen=True, kw_only=True)
class FitOptions(ModelOptions):
    loss: Annotated[Loss, Flag("A robust one keeps outliers from the constants.")] = "linear"
    weights: Annotated[
        Weights | None,
        Flag(
            "Estimate each source's bias and scatter (the default of auto and helmholtz), or not."
        ),
    ] = None
    scale_covariance: Annotated[
        bool, Flag("By the reduced χ² (the default), or trust the stated uncertainties.")
    ] = True
