"""A lichen grown from the bottom up, so that its structure has a direction."""

from dataclasses import dataclass

import numpy as np
from PIL import Image, ImageDraw
from scipy import ndimage

from .canvas import OVERSAMPLING, Canvas, Field, blur, dome, mix, ramp, rgb, shade
from .lighting import illuminate

# Growth starts well outside the picture, so that it has settled to an even density where it shows.
MARGIN = 40
BRANCH_WIDTH = 2.3
CLEARANCE = 5.6
FORK_SLOPE = 0.95

Segment = tuple[float, float, float, float]


@dataclass
class Tip:
    x: float
    slope: float
    until_fork: float
    age: int = 0


def grow(size: int, rng: np.random.Generator) -> list[Segment]:
    """Branches as (x, y, x, y) steps. Tips fork or stop but never join, so every Y opens upwards."""
    tips = [Tip(float(x), 0, rng.uniform(0, 10)) for x in range(-MARGIN, size + MARGIN, 9)]
    segments: list[Segment] = []
    for y in range(size + MARGIN, -8, -1):
        advanced: list[Tip] = []
        for index, tip in enumerate(tips):
            x = tip.x + tip.slope
            segments.append((tip.x, y, x, y - 1))
            room = min(
                abs(other.x - tip.x) for other in tips[max(index - 1, 0) : index + 2] if other is not tip
            )
            if tip.until_fork <= 0 and room > 1.35 * CLEARANCE:
                advanced += [
                    Tip(x, side * FORK_SLOPE * rng.uniform(0.8, 1.2), rng.uniform(6, 11)) for side in (-1, 1)
                ]
            else:
                slope = 0.85 * tip.slope + rng.normal(0, 0.06)
                advanced.append(Tip(x, slope, tip.until_fork - 1, tip.age + 1))
        tips = thin_out([tip for tip in advanced if -MARGIN < tip.x < size + MARGIN], rng)
    return segments


def thin_out(tips: list[Tip], rng: np.random.Generator) -> list[Tip]:
    """Of two neighbours about to collide, stop one. The older goes, so fresh forks keep both arms."""
    survivors = tips[:1]
    for tip in tips[1:]:
        neighbour = survivors[-1]
        are_arms_of_new_fork = tip.age == neighbour.age < 5
        if tip.x - neighbour.x > CLEARANCE or are_arms_of_new_fork:
            survivors.append(tip)
        elif tip.age + rng.normal() < neighbour.age:
            survivors[-1] = tip
    return survivors


def distance_to(segments: list[Segment], canvas: Canvas) -> Field:
    skeleton = Image.new("L", canvas.shape, 1)
    pen = ImageDraw.Draw(skeleton)
    for segment in segments:
        pen.line([round(coordinate * OVERSAMPLING) for coordinate in segment], fill=0)
    return np.asarray(ndimage.distance_transform_edt(np.asarray(skeleton)) / OVERSAMPLING)


def lichen(canvas: Canvas) -> Image.Image:
    distance = distance_to(grow(canvas.size, canvas.rng), canvas)
    reach = distance / (BRANCH_WIDTH / 2) + 0.11 * canvas.roughness(0.9)
    thallus = mix(rgb("#b4c79c"), rgb("#e2e7c6"), ramp(canvas.roughness(1.8), -1.6, 1.6))
    rock = mix(rgb("#2b2a29"), rgb("#4b4239"), ramp(canvas.roughness(1.8), -2, 2))
    colour = shade(mix(rock, thallus, ramp(reach, 1.15, 0.9)), 1 + 0.05 * canvas.noise(0.3))
    height = blur(1.3 * dome(reach / 1.25), 0.25) + 0.16 * canvas.roughness(1)
    return canvas.photograph(illuminate(colour, height, ambient=0.64))
