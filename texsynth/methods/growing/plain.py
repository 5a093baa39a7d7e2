"""Efros and Leung's pixel growing, in NumPy and OpenCV alone. Copy this file, and change it."""

import cv2
import numpy as np
from numpy import ndarray


def grow_image(
    sample: ndarray, size: tuple[int, int], window: int = 11, tolerance: float = 0.1, seed: int = 0
) -> ndarray:
    """Grow an 8-bit (height, width, channels) sample to size = (height, width)."""
    random, half = np.random.default_rng(seed), window // 2
    values = sample.astype(np.float32) / 255
    bell = cv2.getGaussianKernel(window, sigma=window / 6)
    gauss_mask = bell @ bell.T
    max_error = 0.3  # a pixel waits while its match is worse than this
    image = np.zeros((*size, sample.shape[2]), np.float32)
    filled = np.zeros(size, bool)

    # The seed: a random 3 x 3 patch of the sample, in the middle.
    y, x = random.integers(half, np.array(sample.shape[:2]) - half) - 1
    top, left = (size[0] - 3) // 2, (size[1] - 3) // 2
    image[top : top + 3, left : left + 3] = values[y : y + 3, x : x + 3]
    filled[top : top + 3, left : left + 3] = True

    while not filled.all():
        progress = False
        for row, column in unfilled_neighbours(filled, random):
            template, valid_mask = (window_at(each, row, column, half) for each in (image, filled))
            corners, errors = find_matches(values, template, valid_mask * gauss_mask, tolerance)
            pick = int(random.random() * len(corners))
            if errors[pick] < max_error:
                y, x = corners[pick] + half
                image[row, column] = values[y, x]
                filled[row, column] = progress = True
        if not progress:
            max_error *= 1.1
    return np.rint(image * 255).astype(np.uint8)


def find_matches(
    values: ndarray, template: ndarray, weights: ndarray, tolerance: float
) -> tuple[ndarray, ndarray]:
    """The top left corners of the windows that match nearly as well as the best, and their errors."""
    weights = np.dstack([weights / weights.sum() / values.shape[2]] * values.shape[2]).astype(np.float32)
    rough = cv2.matchTemplate(values, template, cv2.TM_SQDIFF, mask=np.sqrt(weights))  # it squares the mask
    # OpenCV's sums are a little off, and can be below zero, so the close ones are summed again.
    corners = np.argwhere(rough <= max(rough.min(), 0) * (1 + tolerance) + 1e-4)
    windows = np.array([values[y : y + len(template), x : x + len(template)] for y, x in corners])
    errors = (weights * (windows - template) ** 2).sum(axis=(1, 2, 3))
    is_close = errors <= errors.min() * (1 + tolerance)
    return corners[is_close], errors[is_close]


def unfilled_neighbours(filled: ndarray, random: np.random.Generator) -> ndarray:
    """The empty pixels that touch filled ones: shuffled, then those with most filled neighbours first."""
    counts = cv2.boxFilter(filled * 1.0, -1, (3, 3), normalize=False, borderType=cv2.BORDER_CONSTANT)
    pixels = random.permutation(np.argwhere(~filled & (counts > 0)))
    return pixels[np.argsort(-counts[*pixels.T], kind="stable")]


def window_at(array: ndarray, row: int, column: int, half: int) -> ndarray:
    """The square around a pixel, with zeros beyond the edge."""
    padded = np.pad(array, [(half, half), (half, half), (0, 0)][: array.ndim])
    return padded[row : row + 2 * half + 1, column : column + 2 * half + 1]
