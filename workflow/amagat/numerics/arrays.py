"""Names for the arrays that pass through the package."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
Mask: TypeAlias = NDArray[np.bool_]
Indices: TypeAlias = NDArray[np.intp]
Texts: TypeAlias = NDArray[np.str_]
# One number or an array. It may carry a complex step, which is invisible to the code it runs in.
Numbers: TypeAlias = float | Array
Rows: TypeAlias = slice | Mask | Indices
Phase: TypeAlias = str | Texts  # for all rows, or for each
