"""A typical fluid by corresponding states, good to a few per cent: where a fit starts."""

import numpy as np

from amagat.models.multiparameter.basis import Basis, Reducing
from amagat.models.multiparameter.forms import FORMS
from amagat.models.multiparameter.helmholtz import Helmholtz

_TERMS = FORMS["span-wagner-nonpolar"]
# Least squares of that form on Z, αʳ and cv of CoolProp's argon and n-octane, each held to its own
# critical point. As in Lee and Kesler's method, other fluids lie on the line through the two.
# fmt: off
_ARGON = np.array([
    0.941104, -2.401411, 0.3733239, 0.1410751, 0.0492741, 0.0001904569,
    -0.000196695, -0.05618966, -0.04066719, 0.008119897, -0.02497131, 0.01169362,
])
_OCTANE = np.array([
    1.174855, -2.990995, 0.9117738, -0.2409637, 0.1249636, 0.0002415123,
    0.6010535, -0.02130205, -0.4848853, -0.148017, -0.03730309, 0.02287781,
])
# fmt: on
_OCTANE_ACENTRIC = 0.3975
ACENTRIC_RANGE = (-0.3, 0.75)  # beyond it the line gives false loops


def generic_fluid(critical: Reducing, acentric_factor: float) -> Helmholtz:
    """Return a fluid between argon and octane by its acentric factor, with this critical point."""
    share = np.clip(acentric_factor, *ACENTRIC_RANGE) / _OCTANE_ACENTRIC
    return Helmholtz.on_basis(Basis(_TERMS, critical), _ARGON + share * (_OCTANE - _ARGON))
