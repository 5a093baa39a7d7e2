"""Principal axes. A search that looks along the first few sees most of any difference."""

import numpy as np

from texsynth.core.images import Array

_LARGEST_EIGH = 25  # past this, LAPACK's eigh wakes the BLAS threads, which then spin for a tenth of a second


def principal_axes(deviations: Array) -> tuple[Array, Array]:
    """The sum of squares along each axis, and the axes as rows, for (observations, features). The largest is first.

    Subtract the mean first. The axes are a rotation, so all of them together keep every distance.
    """
    products = np.einsum("ki,kj->ij", deviations, deviations, dtype=np.float64)
    if len(products) > _LARGEST_EIGH:
        return np.linalg.svd(products)[1:]
    squares, axes = np.linalg.eigh(products)
    return squares[::-1], axes.T[::-1]
