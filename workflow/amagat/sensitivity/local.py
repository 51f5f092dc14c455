"""How a property answers to each constant, from exact derivatives."""

import numpy as np
import pandas as pd

from amagat.quantities import header
from amagat.sensitivity.targets import Target
from amagat.thermo.model import Model


def elasticities(model: Model, field: Target) -> pd.DataFrame:
    """A row a state, with ∂ln y/∂ln θ for each constant θ.

    A fitted model adds the change in y for one standard error of each constant, which stays
    finite where y crosses zero; and y's uncertainty, with the correlations and without.
    """
    constants, unit = model.constants, field.unit
    values, gradient = model.gradient(field, list(constants))
    slopes = dict(zip(constants, gradient, strict=True))
    columns = field.state_columns | {header(field.quantity, unit): values}
    nonzero = np.where(values == 0, np.nan, values)
    columns |= {
        f"elasticity {name}": slopes[name] * constants[name] / nonzero for name in constants
    }
    if errors := model.errors:
        changes = {header(f"change {name}", unit): slopes[name] * errors[name] for name in errors}
        columns |= changes | {
            header(f"u({field.quantity})", unit): model.uncertainty(field),
            header("u if independent", unit): np.linalg.norm(list(changes.values()), axis=0),
        }
    return pd.DataFrame(columns).assign(note=np.where(np.isnan(values), "no stable state", ""))
