"""Turns height maps into lit surfaces. One lamp, up and to the left, lights every sample."""

import numpy as np

from .canvas import OVERSAMPLING, Field, blur, ramp, shade

# Unit vectors as (row, column, towards the viewer).
LAMP = np.array([-0.6, -0.48, 0.64])
HALFWAY = (LAMP + np.array([0, 0, 1])) / np.linalg.norm(LAMP + np.array([0, 0, 1]))


def facing(height: Field, direction: Field) -> Field:
    """The cosine between the surface normal and a direction, or 0 where the surface faces away."""
    slope_y, slope_x = np.gradient(height, 1 / OVERSAMPLING)
    along = direction[2] - slope_y * direction[0] - slope_x * direction[1]
    return np.asarray(np.maximum(along, 0) / np.sqrt(1 + slope_y**2 + slope_x**2))


def cast_shadow(height: Field) -> Field:
    """1 where something stands between the surface and the lamp, with a soft edge."""
    overshoot = np.zeros_like(height)
    rows, columns = (np.arange(length) for length in height.shape)
    for distance in (0.6, 1.2, 2, 3, 4.5):
        step = LAMP * distance
        down, right = np.rint(step[:2] * OVERSAMPLING).astype(int)
        blocker = height.take(rows + down, axis=0, mode="clip").take(columns + right, axis=1, mode="clip")
        overshoot = np.maximum(overshoot, blocker - height - step[2])
    return blur(ramp(overshoot, 0, 0.6), 0.35)


def illuminate(
    colour: Field,
    height: Field,
    *,
    ambient: float = 0.5,
    gloss: float | Field = 0.0,
    polish: float = 30,
) -> Field:
    """Light a surface so that flat, open ground keeps its own colour."""
    exposed = 1 - cast_shadow(height)
    open_sky = 1 - 0.4 * ramp(blur(height, 1.6) - height, 0, 1.6)
    direct = facing(height, LAMP) / LAMP[2] * exposed
    highlight = gloss * facing(height, HALFWAY) ** polish * exposed
    return np.asarray(shade(colour, ambient * open_sky + (1 - ambient) * direct) + highlight[..., None])
