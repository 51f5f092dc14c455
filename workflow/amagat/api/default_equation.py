"""What is fitted where the user names no equation: the default, or else auto."""

from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

from amagat.api.workspace import Workspace
from amagat.core.errors import FitError, InputError, MissingPropertyError
from amagat.core.messages import Message
from amagat.fitting.choice import Survey, names_an_equation, why_failed
from amagat.fitting.data_set import fluid_of
from amagat.models.registry import AUTO, DEFAULT_EQUATION

AnyWorkspace = TypeVar("AnyWorkspace", bound=Workspace)


def default_or_auto(workspace_of: Callable[[str], AnyWorkspace]) -> AnyWorkspace:
    """Return the workspace of the default equation if that can be fitted, or else that of auto.

    `workspace_of` gives the workspace of one model, from the name of its equation.
    """
    default = workspace_of(DEFAULT_EQUATION)
    study = replace(default.study, is_default=True)
    default = replace(default, study=study)
    if names_an_equation(study.models[study.main]):
        return default
    for name in study.data:
        default.read(name)
    try:
        default.quick_fit(study.main)
    except (FitError, MissingPropertyError) as failure:
        data = list(map(default.read, study.data))
        survey = Survey(data, study.settings.fluid or fluid_of(data), study.models[study.main])
        if isinstance(failure, MissingPropertyError) and survey.suits_a_gas_equation:
            return default  # whose error asks for the fluid's name, which is the better cure
        told = Message(
            "default-failed",
            "The default equation, {default}, could not be fitted: {why}. So amagat went on with "
            "auto, which picks the equation from the data.",
            default=DEFAULT_EQUATION,
            why=why_failed(failure),
        )
        auto = workspace_of(AUTO)
        return replace(auto, study=replace(auto.study, default_failure=told))
    except InputError:
        pass  # no equation would mend it, and the caller meets it again after the data's warnings
    return default
