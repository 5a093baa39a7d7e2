"""Generalised normalised cross-correlation (GNCC): sections 3.1 and 3.2 of López Recas's thesis."""

import cv2
import numpy as np
from scipy import fft

from texsynth.core.images import Array, Size


def autocorrelation(planes: Array, reach: Size | None = None) -> Array:
    """Equation 3.13 for (count, H, W) planes against themselves, with no shift in the middle of the result.

    Shifts go up to `reach` each way; by default, as far as any pixels overlap. Flat overlaps give 0.
    """
    _, height, width = planes.shape
    down, across = reach or (height - 1, width - 1)
    planes = planes - planes.mean(axis=(1, 2), keepdims=True)
    shape = fft.next_fast_len(height + down, True), fft.next_fast_len(width + across, True)
    spectra = fft.rfft2(planes, shape)
    products = fft.irfft2((spectra.real**2 + spectra.imag**2).sum(axis=0), shape)

    # Only downward shifts are worked out: the rest are their mirror image.
    rows, columns = np.arange(down + 1), np.arange(-across, across + 1)
    count = np.outer(height - rows, width - abs(columns)).astype(np.float64)
    numerator, denominator = count * products[: down + 1, columns], np.zeros(count.shape)
    left, right = np.maximum(columns, 0), width + np.minimum(columns, 0)

    def overlap_sums(running: Array) -> tuple[Array, Array]:
        """Sums over the overlap, in the image and in its shifted copy: equations 3.6 and 3.8."""
        lower, upper = running[-1] - running[: down + 1], running[height - rows]
        return lower[:, right] - lower[:, left], upper[:, right[::-1]] - upper[:, left[::-1]]

    for plane in planes:
        sums, squares = map(overlap_sums, cv2.integral2(plane, sdepth=cv2.CV_64F, sqdepth=cv2.CV_64F))
        numerator -= sums[0] * sums[1]
        spreads = [np.maximum(count * squares[at] - sums[at] ** 2, 0) for at in (0, 1)]
        denominator += np.sqrt(spreads[0] * spreads[1])
    rounding = 100 * np.finfo(planes.dtype).eps * products[0, 0] * count
    half = np.divide(numerator, denominator, out=np.zeros(count.shape), where=denominator > rounding).clip(
        -1, 1
    )
    return np.concatenate([half[:0:-1, ::-1], half]).astype(planes.dtype)


def overlap_share(shifts: Array, size: Size) -> Array:
    """The share of an image that overlaps its copy at (..., 2) shifts."""
    shares = np.maximum(1 - abs(shifts) / size, 0)
    return shares[..., 0] * shares[..., 1]


def value_at(correlation: Array, shifts: Array) -> Array:
    """The correlation at (..., 2) real-valued shifts, and 0 beyond its reach."""
    places = (shifts + np.array(correlation.shape) // 2).reshape(-1, shifts.shape[-2], 2)[..., ::-1]
    values = cv2.remap(correlation, places.astype(np.float32), None, cv2.INTER_LINEAR)
    return values.reshape(shifts.shape[:-1])


def local_maxima(correlation: Array, separation: int = 1) -> Array:
    """The (count, 2) whole-pixel shifts of the peaks: one of each opposite pair, and not the origin."""
    square = np.ones((2 * separation + 1,) * 2, np.uint8)
    is_peak = (correlation >= cv2.dilate(correlation, square)) & (correlation > 0)
    is_peak[[0, -1]] = is_peak[:, [0, -1]] = False
    is_peak.ravel()[: is_peak.size // 2 + 1] = False
    return np.argwhere(is_peak) - np.array(correlation.shape) // 2


def refine_peaks(correlation: Array, peaks: Array) -> Array:
    """Move each peak to the top of a quadratic through its 3 × 3 block."""
    rows, columns = (peaks + np.array(correlation.shape) // 2).T

    def at(down: int, right: int) -> Array:
        return correlation[rows + down, columns + right].astype(np.float64)

    slope = np.array([at(1, 0) - at(-1, 0), at(0, 1) - at(0, -1)]) / 2
    curvature = np.array([at(1, 0) + at(-1, 0), at(0, 1) + at(0, -1)]) - 2 * at(0, 0)
    mixed = (at(1, 1) + at(-1, -1) - at(1, -1) - at(-1, 1)) / 4
    determinant = curvature[0] * curvature[1] - mixed**2
    moves = (mixed * slope[::-1] - curvature[::-1] * slope) / np.where(
        determinant > 1e-12, determinant, np.inf
    )
    return peaks + moves.T.clip(-1, 1)
