"""The derivatives of a root, by the implicit function theorem.

A solver works in plain floats. The derivatives that a complex step or a jet carries are then added
to its root here, so no solver has to know of them.
"""

from collections.abc import Callable

import numpy as np

from amagat.numerics.arrays import Array, Numbers, imaginary
from amagat.numerics.jet import Jet, Order


def implicit_root(root: Array, residual: Numbers, slope: Numbers) -> Array:
    """Return a real root of f with its complex step, δx = −δf/f′.

    `residual` is f at the root, evaluated with the stepped inputs, and `slope` is f′ there. The
    root is returned as it is if the residual carries no step.
    """
    if not np.iscomplexobj(residual):
        return root
    return root - imaginary(np.asarray(residual).imag / np.asarray(slope).real)


def implicit_jet(root: Array, residual: Callable[[Jet], Jet], slope: Numbers, limit: Order) -> Jet:
    """Return a root of f as a jet, where `residual` is an f whose other inputs are jets.

    Each Newton step with the fixed `slope` makes one more order of derivatives exact.
    """
    x = Jet({(0, 0): root}, limit)
    for _ in range(max(limit)):
        x = x - residual(x) / slope
    return x
