"""Fired clay: bricks and tiles. Wear varies from cell to cell, but the lattices are exact."""

import numpy as np
from PIL import Image

from .canvas import Canvas, Field, blur, dome, mix, ramp, rgb, shade
from .layout import Cells, courses, number_cells
from .lighting import illuminate


def depth_inside(cells: Cells, height: float, width: float, corner: float) -> Field:
    """The distance inwards from the outline of a rounded rectangle centred in each cell."""
    past_y = np.abs(cells.dy) - height / 2 + corner
    past_x = np.abs(cells.dx) - width / 2 + corner
    outside = np.hypot(np.maximum(past_y, 0), np.maximum(past_x, 0))
    return np.asarray(corner - outside - np.minimum(np.maximum(past_y, past_x), 0))


def brick_wall(canvas: Canvas) -> Image.Image:
    bricks = courses(canvas.y + 4, canvas.x + 7, 11, 24, stagger=0.5)
    inside = depth_inside(bricks, 9.1, 22.1, 0.9) + 0.17 * canvas.roughness(1.0)
    clay = canvas.cell_colours(
        bricks.number, "#ad4a32", "#a2412e", "#b85a3a", "#963d2e", "#b04f38", "#bf6644", "#8a3f32"
    )
    clay = shade(clay, 1 + 0.05 * canvas.per_cell(bricks.number) + 0.06 * canvas.noise(0.35, 0.5))
    clay = mix(clay, rgb("#55302b"), 0.35 * ramp(canvas.roughness(2), 0.3, 2.4))
    clay = mix(clay, rgb("#dcb298"), 0.3 * ramp(canvas.roughness(1.4), 0.8, 2.6))
    mortar = shade(rgb("#ddd2bf"), 1 + 0.05 * canvas.roughness(0.8))
    pits = ramp(canvas.noise(0.45), 1.7, 2.8)
    height = 0.7 * ramp(inside, -0.3, 0.8) + 0.09 * canvas.roughness(0.9) - 0.4 * pits
    return canvas.photograph(illuminate(mix(mortar, clay, ramp(inside, -0.2, 0.2)), height, ambient=0.6))


def stained_wall(canvas: Canvas) -> Image.Image:
    """The brick wall with a splash of paint on it, to be removed."""
    wall = np.asarray(brick_wall(canvas)) / 255
    splash = 30 + 6 * canvas.noise(3.5) - np.hypot(canvas.y - 104, canvas.x - 120)
    cover = Image.fromarray(np.uint8(255 * ramp(splash, -0.3, 0.3))).resize(
        wall.shape[:2], Image.Resampling.BOX
    )
    paint = np.array([0.12, 0.42, 0.85]) * (0.65 + 0.5 * wall.mean(axis=2, keepdims=True))
    share = np.asarray(cover)[..., None] / 255
    return Image.fromarray(np.uint8(255 * (wall + share * (paint - wall))))


def floor_tiles(canvas: Canvas) -> Image.Image:
    tiles = courses(canvas.y + 6, canvas.x + 9, 16, 16)
    inside = depth_inside(tiles, 14.2, 14.2, 1.4) + 0.07 * canvas.noise(1)
    is_tile = ramp(inside, -0.15, 0.15)
    glaze = canvas.cell_colours(
        tiles.number, "#278a8c", "#359c98", "#1f7883", "#4fada4", "#2b8597", "#6ab8ab"
    )
    glaze = shade(glaze, 1 + 0.05 * canvas.per_cell(tiles.number) + 0.045 * canvas.roughness(1.6))
    # Glaze runs thin over the edges, where the pale clay shows through.
    glaze = mix(glaze, rgb("#b9d9c8"), 0.25 * ramp(inside, 1.3, 0))
    grout = shade(rgb("#ded7c6"), 1 + 0.06 * canvas.roughness(0.8))
    height = 0.9 * ramp(inside, -0.5, 1.6) + 0.16 * canvas.noise(1.5) + 0.02 * canvas.noise(0.5)
    lit = illuminate(mix(grout, glaze, is_tile), height, ambient=0.6, gloss=0.45 * is_tile, polish=45)
    return canvas.photograph(lit)


def roof_tiles(canvas: Canvas) -> Image.Image:
    width, course, tail = 21.0, 14.0, 9.5
    y, x = canvas.y + 5, canvas.x + 4
    ragged = 0.13 * canvas.roughness(1)
    height, row, column = np.zeros((3, *canvas.shape))
    # Laid from the eaves up, as a roofer would: each course covers the top of the one below.
    for offset in (2, 1, 0):
        this_row = np.floor(y / course) + offset
        this_column, across = np.divmod(x - this_row * width / 2, width)
        across = (across - width / 2) / (width / 2 - 0.4)
        above_tip = (this_row + 1) * course - y
        inside = (1 - np.hypot(across, np.maximum(1 - above_tip / tail, 0))) * tail + ragged
        surface = 6.5 - 0.16 * above_tip + 0.9 * dome(across * 0.9) + 0.6 * ramp(inside, 0, 1)
        height = np.where(inside > 0, surface, height)
        row = np.where(inside > 0, this_row, row)
        column = np.where(inside > 0, this_column, column)
    tiles = number_cells(row, column)
    clay = canvas.cell_colours(tiles, "#d0703f", "#c4623a", "#db8450", "#b85a38", "#cc7548", "#c96a3c")
    clay = shade(clay, 1 + 0.06 * canvas.per_cell(tiles) + 0.035 * canvas.noise(2.5, 0.4))
    clay = shade(clay, 1 + 0.04 * canvas.noise(0.35))
    clay = mix(clay, rgb("#604636"), 0.4 * ramp(canvas.roughness(2), 0.3, 2.6))
    clay = mix(clay, rgb("#d8cba0"), 0.55 * ramp(canvas.roughness(1), 1.9, 2.7))
    height = blur(height, 0.2) + 0.06 * canvas.roughness(0.9)
    return canvas.photograph(illuminate(clay, height, ambient=0.48, gloss=0.06, polish=10))


def ornament(canvas: Canvas) -> Image.Image:
    tiles = courses(canvas.y + 11, canvas.x + 7, 32, 32)
    # The brush wanders a little, so no two tiles are quite alike.
    dy, dx = (np.abs(offset + 0.12 * canvas.noise(1.5)) for offset in (tiles.dy, tiles.dx))
    along, across = np.maximum(dy, dx), np.minimum(dy, dx)
    from_centre, from_corner = np.hypot(dy, dx), np.hypot(16 - dy, 16 - dx)
    petals = np.abs(along - 7.6) ** 2 / 4.9**2 + across / 3.3
    leaves = np.hypot((dy + dx - 9.6) / 3.6, (dy - dx) / 1.7)
    cobalt, sky, ochre = rgb("#1f428f"), rgb("#6d9dcc"), rgb("#e2a636")
    strokes = [
        (cobalt, ramp(petals, 1.1, 0.9)),
        (sky, ramp(petals, 0.45, 0.2)),
        (rgb("#3d8a8c"), ramp(leaves, 1.1, 0.85)),
        (ochre, ramp(from_centre, 2.6, 2.2)),
        (sky, ramp(np.abs(from_corner - 10.2), 0.8, 0.4)),
        (cobalt, ramp(from_corner, 8.2, 7.8)),
        (rgb("#f1ecdd"), ramp(32 - dy - dx, 7.4, 6.9)),
        (ochre, ramp(32 - dy - dx, 5.4, 4.9)),
        (cobalt, ramp(np.hypot(16 - along, across), 2.2, 1.8)),
    ]
    glaze = canvas.cell_colours(tiles.number, "#f3efe2", "#ece7d6", "#eeeee6", "#f0e8d4")
    pigment = 0.93 + 0.07 * canvas.per_cell(tiles.number) + 0.06 * canvas.roughness(1)
    for paint, coverage in strokes:
        glaze = mix(glaze, paint, coverage * pigment)
    glaze = mix(glaze, rgb("#b3a283"), 0.25 * ramp(canvas.roughness(2), 0.3, 2.6))
    inside = depth_inside(tiles, 31, 31, 1)
    chips = ramp(canvas.roughness(1.2) + 1.2 * ramp(inside, 2.5, 0), 2.6, 2.9)
    glaze = mix(glaze, rgb("#c9ab88"), chips)
    colour = mix(rgb("#aaa08c"), glaze, ramp(inside, -0.15, 0.15))
    height = 0.6 * ramp(inside, -0.4, 1.2) - 0.3 * chips + 0.12 * canvas.noise(1.8)
    return canvas.photograph(illuminate(colour, height, ambient=0.65, gloss=0.25, polish=45))
