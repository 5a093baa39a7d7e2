"""What a picture's colours say about how it may be mixed."""

from texsynth.core.images import Array, size_of
from texsynth.matching.planes import comparable_planes

_FEW_COLOURS = 8


def has_few_colours(image: Array) -> bool:
    """As in pixel art or a drawing, where a blend would add colours that don't belong."""
    if min(size_of(image)) > 32 and not has_few_colours(image[::5, ::5]):
        return False
    planes = comparable_planes(image)[0]
    colours = planes.reshape(len(planes), -1)
    for _ in range(_FEW_COLOURS):
        colours = colours[:, (colours != colours[:, :1]).any(axis=0)]
    return colours.size == 0
