"""What the user has said of the equation's form: its terms, reducing state and critical point."""

from collections.abc import Mapping
from dataclasses import dataclass

from amagat.core.errors import InputError, located, suggestion
from amagat.core.messages import Setting
from amagat.core.units import parse_value
from amagat.models.multiparameter.basis import Reducing, Term
from amagat.models.multiparameter.forms import checked_terms
from amagat.thermo.model import Model

_OPTIONS = ("terms", "reducing", "critical_point")
_UNITS = {"T": "K", "p": "Pa", "rho": "mol/m^3"}


@dataclass(frozen=True)
class HeldPoint:
    T: float
    p: float | None = None
    rho: float | None = None

    @property
    def state(self) -> Reducing | None:
        return Reducing(self.T, self.rho) if self.rho else None


@dataclass(frozen=True)
class Form:
    """What is left out, the data choose."""

    terms: tuple[Term, ...] = ()
    reducing: Reducing | None = None
    critical: HeldPoint | None = None


def stated_form(options: Mapping[str, object], model: Model) -> Form:
    for option in options.keys() - _OPTIONS:
        raise InputError(f"helmholtz has no option '{option}'. {suggestion(option, _OPTIONS)}")
    reducing = critical = None
    if (given := options.get("reducing")) is not None:
        reducing = Reducing(**_state("reducing", given, ("T", "rho"), ("T", "rho"), model))
    if (given := options.get("critical_point")) is True:
        if (real := model.real_fluid) is None or real.is_estimate:
            raise InputError(
                "The critical point of this fluid is not known. State it: {cure}.",
                cure=Setting("critical_point", {"T": "304.13 K", "p": "7.377 MPa"}),
            )
        critical = HeldPoint(
            real.critical_temperature, real.critical_pressure, real.critical_density
        )
    elif given not in (None, False):
        critical = HeldPoint(**_state("critical_point", given, tuple(_UNITS), ("T",), model))
    return Form(checked_terms(options.get("terms", "auto")), reducing, critical)


def _state(
    option: str, given: object, allowed: tuple[str, ...], needed: tuple[str, ...], model: Model
) -> dict[str, float]:
    """Parse the T, p or ρ that an option states. A bare number is in SI."""
    if not isinstance(given, Mapping) or not set(needed) <= given.keys() <= set(allowed):
        optional = " and ".join(name for name in allowed if name not in needed)
        raise InputError(
            f"{{option}} takes {' and '.join(needed)}{optional and ', and perhaps ' + optional}, "
            "like {example}.",
            option=Setting(option),
            example=Setting(option, {"T": "304.13 K", "rho": "467.6 kg/m3"}),
        )
    state = {}
    for name, text in given.items():
        with located(f"The {name} of {option}"):
            is_bare = isinstance(text, int | float)
            state[name] = (
                float(text) if is_bare else parse_value(text, _UNITS[name], model.conventions)
            )
            if not 0 < state[name] < float("inf"):
                raise InputError("it must be above zero.")
    return state
