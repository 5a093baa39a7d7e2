"""What a picture's colours say about how it may be mixed."""

import numpy as np

from texsynth.core.images import Array, full_scale, has_alpha
from texsynth.matching.palettes import nearest_colours

_PIXELS_LOOKED_AT = 2**16
_PLAINLY_FEW = 32
_MOST_SEEN_ONCE = 0.1  # of the pixels. It estimates the chance that one more pixel would bring a new colour.
_INDEXED = 256  # a palette may be larger than a file's only in a large picture
_FLAT = 0.6
_GAP = 1.25  # in levels: a colour this far from all of the picture's is no mere rounding of one


def may_blend(image: Array, usable: Array | None = None) -> bool:
    """False for pixel art, label maps and cut-outs, where a blend would make values that don't belong."""
    return not (has_on_off_alpha(image, usable) or has_few_colours(image, usable))


def is_indexed_photograph(image: Array, usable: Array | None = None) -> bool:
    """A photograph that was cut down to a palette, as in a GIF. A blend there has a colour near enough to take."""
    if image.ndim == 2 or image.dtype != np.uint8 or has_alpha(image):
        return False
    pixels, neighbours = _pairs_of_neighbours(image, usable)
    if not 2 * _PLAINLY_FEW < len(_counts(_keys(pixels))) <= _INDEXED:
        return False
    planes = pixels.T.astype(np.int16, order="C")
    near, far = (abs(planes - other).sum(axis=0) for other in (neighbours.T.copy(), planes[:, ::-1]))
    return bool((near == 0).mean() < _FLAT and near.mean() < 0.7 * far.mean())


def in_palette_of(blended: Array, sample: Array, usable: Array | None = None) -> Array:
    """If the sample is an indexed photograph: the blend, with each pixel in the nearest of its colours."""
    if not is_indexed_photograph(sample, usable):
        return blended
    return nearest_colours(blended.reshape(-1, 3), palette_of(sample, usable)[0]).reshape(blended.shape)


def has_on_off_alpha(image: Array, usable: Array | None = None) -> bool:
    """Whether some pixels are clear, and the rest opaque."""
    if not has_alpha(image):
        return False
    alpha = image[..., 3] if usable is None else image[..., 3][usable]
    clear, opaque = np.count_nonzero(alpha == 0), np.count_nonzero(alpha == full_scale(image))
    return bool(clear > 0 and clear + opaque == alpha.size)


def has_few_colours(image: Array, usable: Array | None = None) -> bool:
    """Whether the picture keeps to a limited palette, or holds labels.

    Its colours must recur. So do those of a grey photograph, so they must also lie in flat regions, as labels do,
    or have gaps between them, as a palette has.
    """
    pixels, neighbours = _pairs_of_neighbours(image, usable)
    counts = _counts(keys := _keys(pixels))
    if len(counts) <= _PLAINLY_FEW:
        return True
    if (counts == 1).sum() > _MOST_SEEN_ONCE * len(pixels):
        return False
    _, first, colour_of = np.unique(keys, return_index=True, return_inverse=True)
    is_flat = keys == _keys(neighbours)
    # A mean over the colours, so that a photograph's plain background counts only once.
    if (np.bincount(colour_of, is_flat) / counts).mean() > _FLAT:
        return True
    if len(counts) > max(_INDEXED, len(pixels) / 32):
        return False
    level = 257 if image.itemsize == 2 and not (pixels % 257).any() else 1  # 8 bits, stored as 16
    blends = (pixels[~is_flat] / 2 + neighbours[~is_flat] / 2)[:: 1 + len(pixels) // 2000]
    is_far = np.zeros((len(blends), len(first)), bool)  # each blend, from each colour
    for blended, own in zip(blends.T.astype(np.float32), pixels[first].T, strict=True):
        is_far |= abs(blended[:, None] - own) > _GAP * level
    return bool(is_far.all(axis=1).mean() > 1 / 3)


def palette_of(image: Array, usable: Array | None = None) -> tuple[Array, Array]:
    """The (count, channels) distinct colours, and how many pixels have each. All that is clear is one colour."""
    pixels = np.atleast_3d(image)
    pixels = pixels.reshape(-1, pixels.shape[2]) if usable is None else pixels[usable]
    _, first, counts = np.unique(_keys(_as_seen(pixels)), return_index=True, return_counts=True)
    return pixels[first], counts


def with_true_colours(made: Array, sample: Array, usable: Array | None = None) -> Array:
    """For a method that works out new values: its picture in the sample's own, if those mustn't be blended.

    Each colour keeps its share. Taking the nearest colour would lose the rare ones.
    """
    if may_blend(sample, usable):
        return made
    palette, counts = palette_of(sample, usable)
    pixels = _as_seen(made.reshape(-1, palette.shape[1])).astype(np.float32)
    return palette[_share_out(pixels, _as_seen(palette).astype(np.float32), counts)].reshape(made.shape)


def _share_out(pixels: Array, palette: Array, counts: Array) -> Array:
    """Each pixel's place in the palette, by median cut.

    Every group of colours is halved along its widest channel, and its pixels are divided in the same proportion.
    """
    edges = np.array([0, len(palette)])  # of the groups, in `colours`
    colours, order = np.arange(len(palette)), np.arange(len(pixels))
    while True:
        running = np.r_[0, counts[colours].cumsum()]
        sizes, shares = (
            np.diff(edges),
            np.diff(np.rint(running[edges] * len(pixels) / running[-1]).astype(int)),
        )
        groups, pixel_groups = (np.repeat(np.arange(len(sizes)), each) for each in (sizes, shares))
        if len(sizes) == len(palette):
            return colours[pixel_groups][np.argsort(order)]
        low, high = (each.reduceat(palette[colours], edges[:-1]) for each in (np.minimum, np.maximum))
        widest = (high - low).argmax(axis=1)
        colours = colours[np.lexsort((palette[colours, widest[groups]], groups))]
        order = order[np.lexsort((pixels[order, widest[pixel_groups]], pixel_groups))]
        edges = np.union1d(edges, edges[:-1] + sizes // 2)


def _pairs_of_neighbours(image: Array, usable: Array | None) -> tuple[Array, Array]:
    """Some (count, channels) pixels, and the one beside or below each. A large picture is sampled."""
    height, width = image.shape[:2]
    places = None if usable is None else np.flatnonzero(usable)
    count = height * width if places is None else len(places)
    chosen = np.random.default_rng(0).choice(count, min(count, _PIXELS_LOOKED_AT), replace=False)
    rows, columns = np.divmod(chosen if places is None else places[chosen], width)
    is_below = np.arange(len(rows)) % 2
    next_rows, next_columns = (rows + is_below) % height, (columns + 1 - is_below) % width
    flat = image.reshape(height * width, -1)
    here, beside = rows * width + columns, next_rows * width + next_columns
    pixels, neighbours = flat.take(here, axis=0), flat.take(beside, axis=0)
    if usable is not None:
        neighbours = np.where(usable[next_rows, next_columns, None], neighbours, pixels)
    return _as_seen(pixels), _as_seen(neighbours)


def _as_seen(pixels: Array) -> Array:
    """(count, channels) pixels, with no colour hidden under full transparency."""
    return pixels * (pixels[:, 3:] > 0) if pixels.shape[1] == 4 else pixels


def _counts(keys: Array) -> Array:
    """How often each colour occurs."""
    return np.unique(keys, return_counts=True)[1]


def _keys(pixels: Array) -> Array:
    """One number for each colour."""
    keys = np.zeros(len(pixels), np.uint64)
    for at, channel in enumerate(pixels.T):
        keys |= channel.astype(np.uint64) << np.uint64(16 * at)
    return keys
