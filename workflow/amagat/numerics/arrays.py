"""Names for the arrays that pass through the package."""

from collections.abc import Mapping
from typing import TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
Mask: TypeAlias = NDArray[np.bool_]
Indices: TypeAlias = NDArray[np.intp]
Texts: TypeAlias = NDArray[np.str_]
Objects: TypeAlias = NDArray[np.object_]  # such as a message for each row
# One number or an array. It may carry a complex step, which is invisible to the code it runs in.
Numbers: TypeAlias = float | Array
Value = TypeVar("Value", float, Array)  # where a number gives a number, and an array an array
Rows: TypeAlias = slice | Mask | Indices
Phase: TypeAlias = str | Texts  # for all rows, or for each
Conditions: TypeAlias = Mapping[str, Array]  # T, p, T1, … of each row


# Small enough that its square vanishes, so the imaginary part is the exact derivative.
COMPLEX_STEP = 1e-60


def imaginary(values: Numbers) -> Array:
    """Return i·values, which can be added to real values as a complex step."""
    step: Array = np.multiply(1j, values)
    return step
