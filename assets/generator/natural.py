"""Things nobody made by hand: clouds, pebbles and honeycomb."""

import numpy as np
from PIL import Image

from .canvas import Canvas, blur, dome, mix, ramp, rgb, shade
from .layout import lattice_points, nearest, rotate, scatter
from .lighting import LAMP, facing, illuminate


def clouds(canvas: Canvas) -> Image.Image:
    rng = canvas.rng
    y, x = canvas.y + 0.8 * canvas.roughness(2), canvas.x + 1.0 * canvas.roughness(2)
    height, underside = np.zeros((2, *canvas.shape))
    for base_y, base_x in scatter(canvas, 17.5) * (1, 1.4):
        half_width = rng.uniform(5.5, 12.5)
        near = (np.abs(y - base_y) < 18) & (np.abs(x - base_x) < 22)
        dy, dx = y[near] - base_y, x[near] - base_x
        heap = np.zeros_like(dy)
        # Cumulus: a heap of round puffs, tallest in the middle, on a flattish base.
        for position in np.linspace(-1, 1, 11):
            fullness = (1 - 0.8 * position**2) * (0.5 + half_width / 18)
            radius = 3.2 + fullness * rng.uniform(1.5, 4.2)
            centre_y = 4 - radius * 0.6 - fullness * rng.uniform(-2, 3.5)
            heap = np.maximum(
                heap, radius * dome(np.hypot(dy - centre_y, dx - position * half_width) / radius)
            )
        underside[near] = np.where(heap > height[near], ramp(dy, -5, 7), underside[near])
        height[near] = np.maximum(height[near], heap)
    sunlit = facing(blur(height + 0.7 * canvas.roughness(1.6), 0.7), LAMP)
    dimness = 0.4 * ramp(sunlit, 0.9, 0) + 0.55 * blur(underside, 1)
    vapour = mix(rgb("#fffefb"), rgb("#b4c3da"), dimness)
    sky = mix(rgb("#4384cd"), rgb("#8db9e6"), 0.13 * blur(height, 2.5) + 0.1 + 0.06 * canvas.roughness(3))
    # Thin vapour frays into wisps, most of all along the base.
    density = blur(height, 1.1) * np.exp(0.27 * canvas.roughness(1.2)) * (1 - 0.35 * blur(underside, 1))
    return canvas.photograph(mix(sky, vapour, 1 - np.exp(-((density / 2.1) ** 2))), grain=0.003)


def pebbles(canvas: Canvas) -> Image.Image:
    rng = canvas.rng
    y, x = canvas.y + 0.35 * canvas.noise(2.5), canvas.x + 0.35 * canvas.noise(2.5)
    height = np.zeros(canvas.shape)
    stones = np.zeros(canvas.shape, dtype=np.int64)
    # A buried layer fills the gaps in the top one.
    layers = [(floor, centre) for floor in (0.5, 3.5) for centre in scatter(canvas, 10)]
    for number, (floor, (centre_y, centre_x)) in enumerate(layers):
        near = (np.abs(y - centre_y) < 8) & (np.abs(x - centre_x) < 8)
        across, along = rotate(y[near] - centre_y, x[near] - centre_x, rng.uniform(0, np.pi))
        profile = dome(np.hypot(across / rng.uniform(4.4, 5.5), along / rng.uniform(5.8, 7.3)))
        surface = np.where(profile > 0, floor + rng.uniform(0, 1.2) + 3 * profile, 0)
        stones[near] = np.where(surface > height[near], number, stones[near])
        height[near] = np.maximum(surface, height[near])
    colour = canvas.cell_colours(
        stones, "#9c9c9a", "#c7b59a", "#b07c5e", "#76838f", "#ded6c6", "#c59c66", "#8c907e", "#a06b5c"
    )
    speckle = canvas.per_cell(stones, 0.02, 0.1) * canvas.noise(0.35) + 0.045 * canvas.roughness(1.5)
    colour = shade(colour, (1 + speckle) * (0.25 + 0.75 * ramp(height, -0.5, 6)))
    return canvas.photograph(illuminate(colour, blur(height, 0.2), ambient=0.58, gloss=0.13, polish=18))


def honeycomb(canvas: Canvas) -> Image.Image:
    pitch, tilt = 17.0, np.radians(10)
    bearings = tilt + np.radians([0, 60, 120])
    first, second = ((pitch * np.sin(bearing), pitch * np.cos(bearing)) for bearing in bearings[:2])
    cells = nearest(canvas.y, canvas.x, lattice_points(first, second, reach=12))
    towards_walls = np.abs([cells.dy * np.sin(bearing) + cells.dx * np.cos(bearing) for bearing in bearings])
    # A high norm in place of the maximum rounds the corners, where wax gathers.
    reach = np.linalg.norm(towards_walls, ord=16, axis=0) + 0.11 * canvas.roughness(1)
    is_wall = ramp(reach, 6.9, 7.5)
    filling = canvas.per_cell(cells.number, 0, 1)
    is_capped, is_empty = (filling > 0.78).astype(np.float64), (filling < 0.17).astype(np.float64)
    radius = np.hypot(cells.dy, cells.dx) / 7.5

    honey = canvas.cell_colours(cells.number, "#cf7f0e", "#b96708", "#dc9518", "#a85a08", "#c8740a")
    # Light passes through the honey and glows on the side away from the lamp.
    honey = mix(honey, rgb("#f7bb35"), 0.55 * ramp(np.hypot(cells.dy - 2.5, cells.dx - 2), 5.5, 0))
    hollow = mix(rgb("#4e2b0b"), rgb("#8d5717"), radius**2)
    cap = shade(rgb("#e8bd62"), 1 + 0.04 * canvas.roughness(1) + 0.05 * canvas.per_cell(cells.number))
    wax = shade(rgb("#f0c763"), 1 + 0.05 * canvas.roughness(1.2))
    colour = mix(mix(mix(honey, hollow, is_empty), cap, is_capped), wax, is_wall)

    is_liquid = 1 - is_capped - is_empty
    level = is_liquid * (canvas.per_cell(cells.number, -1.9, -1.2) + 2.4 * radius**2)
    level += is_empty * (3 * radius**2 - 3.5)
    level += is_capped * (2.2 - 1.7 * radius**2 + 0.13 * canvas.roughness(1))
    height = blur(level * (1 - is_wall) + (1.3 + 0.1 * canvas.roughness(1)) * is_wall, 0.25)
    gloss = 0.08 + 0.65 * is_liquid * (1 - is_wall)
    return canvas.photograph(illuminate(colour, height, ambient=0.68, gloss=gloss, polish=70))
