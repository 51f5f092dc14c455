"""What a fit takes from the tables of `chemicals`, and which of that is only estimated."""

from dataclasses import replace

from amagat.core.amounts import amount
from amagat.core.formatting import listed
from amagat.core.messages import Message
from amagat.fitting.result import Fit
from amagat.fluids.catalogue import critical_constants, find_fluid, ideal_gas_of
from amagat.fluids.real_fluid import RealFluid

TABULATED = "tabulated-constants"


def with_tabulated_constants(fit: Fit) -> Fit:
    """Note the source of each constant of a fluid that CoolProp lacks.

    An equation that was fitted without the critical constants gets them here, for its warnings.
    """
    model = fit.model
    if not (model.fluid and model.formula.is_equation) or model.mixture or find_fluid(model.fluid):
        return fit
    real = critical_constants(model.fluid)
    notes = [_of_critical_point(real)] if real else []
    if model.ideal_gas and model.ideal_gas == ideal_gas_of(model.fluid):
        text = "The ideal-gas heat capacity is from {source}."
        notes.append(Message(TABULATED, text, source=model.ideal_gas.source))
    return replace(fit, model=replace(model, real_fluid=real), notes=(*fit.notes, *notes))


def _of_critical_point(real: RealFluid) -> Message:
    sources = {f"source{index}": origin.source for index, origin in enumerate(real.origins, 1)}
    estimates = [origin.symbol for origin in real.origins if origin.is_estimate]
    return Message(
        TABULATED,
        "CoolProp lacks this fluid, so its constants are from the library chemicals: Tc = {Tc} "
        "({source1}), pc = {pc} ({source2}), ρc = {rho} ({source3}) and ω = {omega:.3f} "
        "({source4})." + " Take {estimates} as estimated, not measured." * bool(estimates),
        Tc=amount("T", real.critical_temperature, 5),
        pc=amount("p", real.critical_pressure, 4),
        rho=amount("rho", real.critical_density, 4),
        omega=real.acentric_factor,
        estimates=listed(estimates) if estimates else "",
        **sources,
    )
