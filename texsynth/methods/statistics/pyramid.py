"""A steerable pyramid, kept at full size and filtered by FFT."""

from collections.abc import Iterator

import numpy as np
from scipy import fft

from texsynth.core.images import Array, Size, size_of

ORIENTATIONS = 4


class FilterBank:
    """The filters on a real spectrum: high-pass, each scale at each orientation, then low-pass.

    Their squared magnitudes add up to 1, so filtering each band a second time and summing gives the image back.
    """

    def __init__(self, size: Size, scales: int) -> None:
        down, across = (
            fft.fftfreq(size[0]).astype(np.float32)[:, None],
            fft.rfftfreq(size[1]).astype(np.float32),
        )
        self._octave = np.log2(np.maximum(2 * np.hypot(down, across), 1e-9))
        angle = np.arctan2(down, across)
        orientations = [number * np.pi / ORIENTATIONS for number in range(ORIENTATIONS)]
        # Over four orientations cos⁶ sums to 5/4, which the factor brings to 1.
        self._angular = [np.cos(angle - orientation) ** 3 * 0.8**0.5 for orientation in orientations]
        self._scales = scales

    def __iter__(self) -> Iterator[Array]:
        low_pass = np.ones_like(self._octave)
        for scale in range(self._scales + 1):
            transition = np.clip(self._octave + scale + 1, 0, 1) * np.float32(np.pi / 2)
            band_pass, low_pass = low_pass * np.sin(transition), low_pass * np.cos(transition)
            if scale == 0:
                yield band_pass
            else:  # an odd filter is imaginary in the spectrum
                yield from (band_pass * angular * np.complex64(1j) for angular in self._angular)
        yield low_pass


def bands_of_sample(channel: Array, scales: int) -> Iterator[Array]:
    """The sample doesn't wrap, so it's mirrored outwards before it is filtered."""
    (height, width), margin = size_of(channel), min(channel.shape) // 4 + 1
    padded = np.pad(channel, margin, "reflect")
    spectrum = fft.rfft2(padded)
    for band_filter in FilterBank(size_of(padded), scales):
        band = fft.irfft2(spectrum * band_filter, padded.shape)
        yield band[margin : margin + height, margin : margin + width]
