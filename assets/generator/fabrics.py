"""Things made of fibres: cane and fur."""

import numpy as np
from PIL import Image
from scipy import ndimage

from .canvas import OVERSAMPLING, Canvas, Field, blur, dome, mix, ramp, rgb, shade
from .layout import courses, nearest, rotate, scatter
from .lighting import illuminate


def weave(canvas: Canvas) -> Image.Image:
    pitch = 8
    y, x = canvas.y + 3, canvas.x + 5
    crossings = courses(y, x, pitch, pitch).number

    def strands(along: Field, across: Field, fibres: Field, side: int, *palette: str) -> tuple[Field, Field]:
        strand, offset = np.divmod(across, pitch)
        profile = dome((offset - pitch / 2) / 3.45)
        rise = side * (-1) ** strand * np.sin(np.pi * along / pitch)
        height = np.where(profile > 0, 2 + 1.15 * rise + 1.1 * profile + 0.06 * fibres, 0)
        colour = canvas.cell_colours(strand.astype(np.int64), *palette)
        return shade(colour, 0.93 + 0.1 * rise + 0.06 * fibres + 0.05 * canvas.per_cell(crossings)), height

    warp, warp_height = strands(y, x, canvas.noise(3, 0.3), 1, "#bd8a4e", "#b47f45", "#c49357")
    weft, weft_height = strands(x, y, canvas.noise(0.3, 3), -1, "#e2bd80", "#d9b071", "#e6c58c")
    height = np.maximum(warp_height, weft_height)
    colour = mix(warp, weft, ramp(weft_height - warp_height, -0.05, 0.05))
    colour = mix(rgb("#34220f"), colour, ramp(height, 0, 0.5))
    return canvas.photograph(illuminate(colour, blur(height, 0.2), ambient=0.62, gloss=0.12, polish=14))


def leopard(canvas: Canvas) -> Image.Image:
    rosettes = nearest(canvas.y, canvas.x, scatter(canvas, 12.6))
    number = rosettes.number
    dy, dx = rotate(rosettes.dy, rosettes.dx, canvas.per_cell(number, 0, 2 * np.pi))
    radius = np.hypot(dy * 1.1, dx * 0.92) / canvas.per_cell(number, 0.85, 1.12) + 0.35 * canvas.noise(1.2)
    # A rosette is a broken ring of three to five blotches.
    lobes = np.cos(np.floor(canvas.per_cell(number, 3, 5.5)) * np.arctan2(dy, dx))
    thickness = 1.45 * np.sqrt(np.clip(0.55 + 0.5 * lobes + 0.22 * canvas.noise(1.3), 0, None))
    blotches = ramp(thickness - np.abs(radius - 4), -0.1, 0.45)
    freckles = ramp(np.hypot(dy, dx), 7.4, 8.4) * ramp(canvas.noise(1), 0.3, 0.9)
    coat = mix(rgb("#d9a85f"), rgb("#ecd09a"), ramp(canvas.noise(2.5), -1.5, 2))
    coat = mix(coat, rgb("#b8722d"), 0.9 * ramp(radius, 5, 3))
    coat = mix(coat, rgb("#22160f"), np.maximum(blotches, freckles))

    # Each hair carries the colour of its root a little way along the slanting lie of the fur.
    rows, columns = np.indices(canvas.shape)

    def hairs() -> Field:
        return np.asarray(canvas.noise(1.3, 0.25)[rows, (columns - rows // 2) % canvas.shape[1]])

    reach = 0.45 * OVERSAMPLING * hairs()
    roots = [rows - reach, columns - reach / 2]
    channels = [ndimage.map_coordinates(coat[..., c], roots, order=1, mode="mirror") for c in range(3)]
    sheen = hairs()
    return canvas.photograph(shade(np.stack(channels, axis=-1), 1 + 0.085 * sheen) + 0.012 * sheen[..., None])
