"""A small laboratory's data, computed with CoolProp, and a project that fits them."""

import shutil

import numpy as np
import yaml
from CoolProp.CoolProp import PropsSI

from projects import new_project

STANDARD = (
    "reference-deviations",
    "uncertainty-budget",
    "properties",
    "virial-coefficients",
    "landmarks",
    "inversion-curve",
    "characteristic-curves",
    "model-comparison",
)


def write_measurements(
    path, fluid="Nitrogen", T=(250, 300, 350, 400), p=(1, 2, 4, 6, 8), quantity="rho", scale=1.0
):
    """p in MPa. Values are rounded to six digits, as a laboratory might print them."""
    output, unit, factor = {
        "rho": ("Dmolar", "mol/L", 1e-3),
        "mu_JT": ("d(T)/d(P)|Hmolar", "K/MPa", 1e6),
    }[quantity]
    T, p = (axis.ravel() for axis in np.meshgrid(T, p, indexing="ij"))
    values = PropsSI(output, "T", T * 1.0, "P", p * 1e6, fluid) * factor * scale
    rows = [f"{a},{b},{value:.6g}" for a, b, value in zip(T, p, values, strict=True)]
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("\n".join([f"T [K],p [MPa],{quantity} [{unit}]", *rows, ""]))
    return path


def small_study():
    return {
        "fluid": "nitrogen",
        "units": {"T": "K", "p": "MPa"},
        "data": {"rho": {"file": "data/raw/rho.csv"}, "mu": {"file": "data/raw/mu.csv"}},
        "models": {
            "first": {"equation": "beattie-bridgeman", "fit": ["rho"]},
            "second": {"equation": "van-der-waals", "fit": ["mu"]},
        },
        "calculations": dict.fromkeys(STANDARD, False),
    }


def without_coolprop(study):
    """Nitrogen by its numbers, which spares each new process an import of three seconds."""
    stated = {
        "conventions": {"molar_mass": "28.0134 g/mol"},
        "ideal_gas": {"cp": "29.15 J/(mol*K)"},
    }
    return {key: value for key, value in study.items() if key != "fluid"} | stated


def write_study(project, content, name="lab"):
    path = project / "config/studies" / f"{name}.yaml"
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(yaml.safe_dump(content, sort_keys=False))
    return path


def write_lab_data(folder):
    write_measurements(folder / "data/raw/rho.csv")
    write_measurements(folder / "data/raw/mu.csv", quantity="mu_JT")
    return folder


def small_project(folder):
    new_project(folder)
    shutil.rmtree(folder / "config/studies")
    write_study(write_lab_data(folder), without_coolprop(small_study()))
    return folder
