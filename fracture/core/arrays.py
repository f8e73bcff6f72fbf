"""Names for the array types in use."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Flags = NDArray[np.bool_]
Places = NDArray[np.complex128]
"""Points or vectors of the plan, as x + i y"""
