"""Metalwork: a chain-link fence and loose washers."""

import numpy as np
from PIL import Image

from .canvas import Canvas, blur, dome, mix, ramp, rgb, shade
from .layout import nearest, scatter
from .lighting import illuminate


def wire_fence(canvas: Canvas) -> Image.Image:
    period, wire_radius = 19.0, 0.95
    phase = 2 * np.pi * (canvas.y + 3) / period
    # Each wire is a flattened helix: a zigzag with rounded bends that hook round its neighbours.
    rounding, swing = 0.985, period / 4 + 0.95
    zigzag = swing * np.arcsin(rounding * np.sin(phase)) / np.arcsin(rounding)
    slope = np.gradient(zigzag, canvas.y[:, 0], axis=0)
    height, coverage = np.zeros((2, *canvas.shape))
    for side in (1, -1):
        offset = (canvas.x - side * (zigzag + period / 4)) % period - period / 2
        distance = np.abs(offset) / np.hypot(1, slope) / wire_radius
        surface = 1 + 0.7 * side * np.tanh(3 * np.cos(phase)) + wire_radius * dome(distance)
        height = np.maximum(height, np.where(distance < 1.15, surface, 0))
        coverage = np.maximum(coverage, ramp(distance, 1.15, 0.9))
    zinc = shade(rgb("#b7bec2"), 1 + 0.07 * canvas.roughness(1))
    zinc = mix(zinc, rgb("#94663f"), 0.6 * ramp(canvas.roughness(1.5), 1.1, 2.3))
    garden = mix(rgb("#27491f"), rgb("#527d31"), ramp(canvas.noise(3), -2, 2))
    garden = mix(garden, rgb("#8aa849"), 0.5 * ramp(canvas.noise(2.2), 0.5, 2.8))
    wire = illuminate(zinc, height, ambient=0.6, gloss=0.25, polish=12)
    return canvas.photograph(mix(garden, wire, blur(coverage, 0.3)))


def rings(canvas: Canvas) -> Image.Image:
    washers = nearest(canvas.y, canvas.x, scatter(canvas, 14.2, slack=0.4))
    inside = 1.55 - np.abs(np.hypot(washers.dy, washers.dx) - 4.5)
    is_metal = ramp(inside, -0.15, 0.15)
    brass = canvas.cell_colours(washers.number, "#cfa957", "#c49c4e", "#d6b76e", "#c9a260")
    # Turned metal throws back light in two opposite sectors.
    bearing = np.arctan2(washers.dy, washers.dx) + 0.4 * canvas.per_cell(washers.number)
    brass = shade(brass, 0.92 + 0.13 * np.sin(2 * bearing) + 0.05 * canvas.roughness(0.8))
    brass = mix(brass, rgb("#6c5a34"), 0.4 * ramp(canvas.roughness(1.3), 0.7, 2.4))
    slate = shade(rgb("#2c323a"), 1 + 0.09 * canvas.roughness(1.2) + 0.1 * canvas.noise(0.3))
    height = blur(0.8 * is_metal + 0.9 * dome(1 - ramp(inside, -0.2, 1.6)), 0.25)
    height += 0.04 * canvas.roughness(0.8)
    return canvas.photograph(illuminate(mix(slate, brass, is_metal), height, gloss=0.5 * is_metal, polish=22))
