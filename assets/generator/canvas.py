"""The oversampled drawing surface, with its noise and colour helpers. Lengths are in final pixels."""

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageColor
from scipy import fft, ndimage

Field = NDArray[np.float64]
Indices = NDArray[np.int64]

OVERSAMPLING = 4


class Canvas:
    """A square of `size` final pixels: the coordinates of its subpixels and a source of randomness."""

    def __init__(self, size: int, seed: int) -> None:
        self.size = size
        self.rng = np.random.default_rng(seed)
        self.shape = (size * OVERSAMPLING, size * OVERSAMPLING)
        self.y, self.x = (np.indices(self.shape) + 0.5) / OVERSAMPLING

    def noise(self, scale: float, scale_x: float | None = None) -> Field:
        """Smooth noise of mean 0 and deviation 1. A separate horizontal scale stretches it into streaks."""
        # Drawn as a spectrum: a Gaussian blur leaves few frequencies, so this is much quicker.
        scale_x = scale if scale_x is None else scale_x
        rows, columns = (
            fft.fftfreq(self.shape[0], 1 / OVERSAMPLING),
            fft.rfftfreq(self.shape[1], 1 / OVERSAMPLING),
        )
        gain = np.outer(
            np.exp(-2 * (np.pi * scale * rows) ** 2), np.exp(-2 * (np.pi * scale_x * columns) ** 2)
        )
        kept = gain > 0.01
        real, imaginary = self.rng.standard_normal((2, int(kept.sum())))
        spectrum = np.zeros(gain.shape, dtype=np.complex64)
        spectrum[kept] = gain[kept] * (real + 1j * imaginary)
        smooth = fft.irfft2(spectrum, self.shape)
        return np.asarray((smooth - smooth.mean()) / smooth.std(), dtype=np.float64)

    def roughness(self, scale: float, octaves: int = 3) -> Field:
        """Noise with ever finer and weaker detail added, as on natural surfaces."""
        total = np.sum([self.noise(scale / 2**octave) * 0.6**octave for octave in range(octaves)], axis=0)
        return np.asarray(total / total.std())

    def per_cell(self, cells: Indices, low: float = -1, high: float = 1) -> Field:
        """One random value for each numbered cell."""
        return self.rng.uniform(low, high, int(cells.max()) + 1)[cells]

    def cell_colours(self, cells: Indices, *palette: str) -> Field:
        """One colour of the palette for each numbered cell."""
        colours = np.array([rgb(code) for code in palette])
        return np.asarray(colours[self.rng.integers(len(colours), size=int(cells.max()) + 1)][cells])

    def photograph(self, colour: Field, grain: float = 0.006) -> Image.Image:
        """Reduce to the final size and add a camera's sensor noise."""
        blocks = np.clip(colour, 0, 1).reshape(self.size, OVERSAMPLING, self.size, OVERSAMPLING, 3)
        pixels = blocks.mean(axis=1).mean(axis=2) + self.rng.normal(0, grain, (self.size, self.size, 1))
        return Image.fromarray(np.rint(np.clip(pixels, 0, 1) * 255).astype(np.uint8))


def rgb(code: str) -> Field:
    return np.asarray(np.array(ImageColor.getrgb(code)) / 255)


def ramp(value: Field, start: float, end: float) -> Field:
    """Ease from 0 at `start` to 1 at `end`; `end` may be the smaller."""
    progress = np.clip((value - start) / (end - start), 0, 1)
    return np.asarray(progress**2 * (3 - 2 * progress))


def blur(field: Field, radius: float) -> Field:
    return np.asarray(ndimage.gaussian_filter(field, radius * OVERSAMPLING))


def mix(under: Field, over: Field, opacity: Field) -> Field:
    return under + (over - under) * np.clip(opacity, 0, 1)[..., None]


def shade(colour: Field, brightness: Field) -> Field:
    return colour * brightness[..., None]


def dome(distance: Field) -> Field:
    """The height of a unit hemisphere at a distance from its axis."""
    return np.asarray(np.sqrt(np.clip(1 - distance**2, 0, 1)))
