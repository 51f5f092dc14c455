"""Constants that bear the name of a property of the fluid, and are not that property."""

from amagat.core.amounts import amount
from amagat.core.messages import Message
from amagat.thermo.model import Model

_NAMESAKES = {
    "critical constants": ("Tc", "pc", "omega"),
    "pair potential": ("phi0_k", "sigma"),
}


def effective_constants(model: Model) -> list[Message]:
    notes = []
    for what, names in _NAMESAKES.items():
        if not (fitted := [name for name in names if name in model.errors]):
            continue
        template = (
            "The values of {names} are only effective: they make this equation follow these data. "
            "Their standard errors do not say how far they are from the fluid's own {what}."
        )
        values: dict[str, object] = {"names": ", ".join(fitted), "what": what}
        if "Tc" in fitted and model.real_fluid:
            template += " Its critical temperature is {Tc}."
            values["Tc"] = amount("T", model.real_fluid.critical_temperature, 4)
        notes.append(Message("effective-constants", template, **values))
    return notes
