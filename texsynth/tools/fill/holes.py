"""What counts as a hole, and how a picture's holes are cut into pieces that can be filled alone."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

import cv2
import numpy as np
import scipy

from texsynth.core import limits
from texsynth.core.images import Array, Size, full_scale, has_alpha, size_of
from texsynth.matching.nearest import PATCH
from texsynth.methods.shared.masks import Box

_NARROWEST_BAND, _WIDEST_BAND = 32, 256
_GROUPING_CELL = 16  # holes with no empty cell between them are filled together
_PIECE_SIDE = 768


def transparent_part(image: Array) -> Array:
    return image[..., 3] < full_scale(image) if has_alpha(image) else np.zeros(size_of(image), bool)


def pixels_where(mask: Array, image: Array) -> Array:
    """image[mask], which NumPy takes several times as long over if there are channels."""
    return image.reshape(-1, *image.shape[2:]).compress(mask.ravel(), axis=0)


@dataclass(frozen=True)
class Piece:
    """A part of the hole, in a box that also holds the band around it."""

    box: Box  # in a tile, it may run over the edges and come round
    own: Array  # within the box: the pixels that this piece fills
    usable: Array  # within the box: the band

    def cut(self, picture: Array) -> Array:
        """The box's part of a picture. It isn't to be written to."""
        return cut_box(picture, self.box)

    def paste(self, picture: Array, values: Array | int, where: Array | None = None) -> None:
        """Set a picture's pixels that this piece fills, or those `where` in the box."""
        where = self.own if where is None else where
        if _is_within(picture, self.box):
            part = picture[self.box]
            # NumPy is several times quicker with one channel at a time.
            if part.ndim == 3 and isinstance(values, np.ndarray):
                for channel in range(part.shape[2]):
                    part[..., channel][where] = values[:, channel]
            else:
                part[where] = values
            return
        rows, columns = np.nonzero(where)
        picture[
            (rows + self.box[0].start) % len(picture), (columns + self.box[1].start) % picture.shape[1]
        ] = values


def _is_within(picture: Array, box: Box) -> bool:
    return all(
        each.start >= 0 and each.stop <= side for each, side in zip(box, size_of(picture), strict=True)
    )


def cut_box(picture: Array, box: Box) -> Array:
    """A box that runs over the picture's edges comes round."""
    if _is_within(picture, box):
        return picture[box]
    rows, columns = (np.arange(each.start, each.stop) for each in box)
    return picture[np.ix_(rows % len(picture), columns % picture.shape[1])]


def pieces_of(
    hole: Array, band: int | None, avoid: Array | None = None, wraps: bool = False
) -> Iterator[Piece]:
    """With no `band` given, a thicker hole gets a wider one, and so does one whose band is mostly avoided."""
    cell = _GROUPING_CELL
    # In a tile, the holes are grouped as if it began where none of them lies.
    start = [_middle_of_widest_gap(hole, axis) if wraps else 0 for axis in (0, 1)]
    rolled = np.roll(hole, np.negative(start), (0, 1)) if wraps else hole
    groups, _ = scipy.ndimage.label(scipy.ndimage.maximum_filter(_touched_cells(rolled), 3))
    for number, cell_box in enumerate(scipy.ndimage.find_objects(groups), 1):
        rows, columns = (slice(each.start * cell, each.stop * cell) for each in cell_box)
        own = rolled[rows, columns].copy()
        own &= (groups[cell_box] == number).repeat(cell, 0).repeat(cell, 1)[: len(own), : own.shape[1]]
        thickness = min(thickness_of(own), max(hole.shape))
        reach = band or int(np.clip(1.5 * thickness, _NARROWEST_BAND, _WIDEST_BAND))
        # A long scratch is taken a stretch at a time, so that the work stays near it.
        side = _PIECE_SIDE if thickness < _WIDEST_BAND / 2 else max(own.shape)
        # One that goes right round a tile is taken in halves, so that the second joins the first at both ends.
        down, across = (
            min(side, -(-whole // 2)) if wraps and length > whole - PATCH else side
            for length, whole in zip(own.shape, hole.shape, strict=True)
        )
        for top in range(0, len(own), down):
            for left in range(0, own.shape[1], across):
                if (part := own[top : top + down, left : left + across]).any():
                    corner = start[0] + rows.start + top, start[1] + columns.start + left
                    piece = piece_around(hole, part, corner, reach, avoid, wraps)
                    if band is None and avoid is not None:
                        enough = piece_around(hole, part, corner, reach, None, wraps).usable.sum() / 2
                        for wider in (2 * reach, 4 * reach):
                            if piece.usable.sum() < enough and 4 * piece.own.size <= limits.FILL_PIXELS:
                                piece = piece_around(hole, part, corner, wider, avoid, wraps)
                    yield piece


def _touched_cells(hole: Array) -> Array:
    # Down first, which runs along whole rows at once and is several times quicker.
    strips = np.array(
        [hole[top : top + _GROUPING_CELL].any(axis=0) for top in range(0, len(hole), _GROUPING_CELL)]
    )
    return np.logical_or.reduceat(strips, range(0, hole.shape[1], _GROUPING_CELL), 1)


def _middle_of_widest_gap(hole: Array, axis: int) -> int:
    taken, side = np.flatnonzero(hole.any(axis=1 - axis)), hole.shape[axis]
    if not len(taken):
        return 0
    gaps = np.diff(taken, append=taken[0] + side)
    return int(taken[gaps.argmax()] + (gaps.max() + 1) // 2) % side


def piece_around(
    hole: Array, part: Array, corner: tuple[int, int], band: int, avoid: Array | None, wraps: bool
) -> Piece:
    """The piece for a part of the hole, which is a mask with its top left at `corner`."""
    left, top, width, height = cv2.boundingRect(part.astype(np.uint8))
    part, top, left = part[top : top + height, left : left + width], top + corner[0], left + corner[1]
    box = _with_band(top, height, len(hole), band, wraps), _with_band(left, width, hole.shape[1], band, wraps)
    is_barred = cut_box(hole, box) if avoid is None else cut_box(hole, box) | cut_box(avoid, box)
    own = np.zeros_like(is_barred)
    own[top - box[0].start :, left - box[1].start :][:height, :width] = part
    near = _unpacked(_within(band, _packed(own), size_of(own)), size_of(own))
    return Piece(box, own, near & ~is_barred)


def _with_band(start: int, length: int, side: int, band: int, wraps: bool) -> slice:
    if not wraps:
        return slice(max(0, start - band), min(side, start + length + band))
    # No further than once round, or the tile itself would be taken for the pattern.
    band = min(band, max((side - length + 1) // 2, 2 * PATCH))
    return slice(start - band, start + length + band)


def thickness_of(mask: Array) -> float:
    """The width of the largest disc within it."""
    return _thickness(_packed(mask), size_of(mask))


# These two are remembered, since each stroke on a photograph asks again about all the earlier holes.
@lru_cache(maxsize=64)
def _thickness(mask: bytes, size: Size) -> float:
    return 2 * float(_distance_to(~_unpacked(mask, size)).max())


@lru_cache(maxsize=64)
def _within(distance: int, mask: bytes, size: Size) -> bytes:
    return _packed(_distance_to(_unpacked(mask, size)) <= distance)


def _distance_to(mask: Array) -> Array:
    return cv2.distanceTransform((~mask).view(np.uint8), cv2.DIST_L2, 5)


def _packed(mask: Array) -> bytes:
    return np.packbits(mask).tobytes()


def _unpacked(mask: bytes, size: Size) -> Array:
    return np.unpackbits(np.frombuffer(mask, np.uint8), count=size[0] * size[1]).reshape(size).view(bool)
