"""From a study's entry to the library's call."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from amagat.options.parsing import parsed
from amagat.study.models import constant_units, stored_fit
from amagat.study.workspace import Workspace

_OWN_KEYS = ("model", "shards", "kind", "title", "comment", "figures")


def _fit(workspace: Workspace, name: str) -> Any:
    fit, data = stored_fit(workspace, name), []
    for one in fit.problem.data:
        own = workspace.data_display(one.name)
        data.append(replace(one, units=own.stated, conventions=own.conventions))
    return replace(fit, problem=replace(fit.problem, data=data))


def caller(method: Callable[..., Any], options: type, fitted: bool) -> Callable[..., Any]:
    def call(workspace: Workspace, settings: Mapping[str, Any], *more: Any) -> Any:
        name = settings["model"]
        model = workspace.model(name)
        units = {key: unit for key, (unit, _) in constant_units(workspace, model).items()}
        display = replace(workspace.display(), stated_constants={model.formula.name: units})
        stated: Any = parsed(options, {k: x for k, x in settings.items() if k not in _OWN_KEYS})
        return method(_fit(workspace, name) if fitted else model, stated, display, name, *more)

    return call
