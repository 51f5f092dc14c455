"""Analyses by name. Every subclass of Analysis in this package that has a `name` is one."""

import inspect
import pkgutil
from functools import cache
from importlib import import_module

import amagat.analyses
from amagat.analyses.base import Analysis, Section


@cache
def analysis_classes(section: Section | None = None) -> dict[str, type[Analysis]]:
    """Return the analyses that one section of a study file takes, or else all, by name."""
    classes = {
        member.name: member
        for module in pkgutil.walk_packages(amagat.analyses.__path__, "amagat.analyses.")
        for member in vars(import_module(module.name)).values()
        if inspect.isclass(member) and issubclass(member, Analysis) and "name" in vars(member)
    }
    ordered = sorted(classes.values(), key=lambda one: (one.section, one.name))
    return {one.name: one for one in ordered if section in (None, one.section)}
