"""The app icon: a small orange sample and the larger tiling that grows out of it."""

from PIL import Image, ImageDraw

from .canvas import OVERSAMPLING

SIZE = 64
TEAL, ORANGE, PALE_TEAL = "#0f766e", "#fb923c", "#d5f5ee"


def draw_icon() -> Image.Image:
    # The tiles sit on their own teal plate, so they read on light and dark pages alike.
    icon = Image.new("RGBA", (SIZE * OVERSAMPLING,) * 2)
    pen = ImageDraw.Draw(icon)

    def square(left: int, top: int, side: int, corner: int, colour: str) -> None:
        start_x, start_y, extent = left * OVERSAMPLING, top * OVERSAMPLING, side * OVERSAMPLING - 1
        box = (start_x, start_y, start_x + extent, start_y + extent)
        pen.rounded_rectangle(box, corner * OVERSAMPLING, fill=colour)

    square(0, 0, SIZE, 13, TEAL)
    for row in range(3):
        for column in range(3):
            # The far corner is still to be filled in.
            side = 6 if row == column == 2 else 10 if row + column == 3 else 14
            inset = 9 + (14 - side) // 2
            square(inset + 16 * column, inset + 16 * row, side, 2, PALE_TEAL if row or column else ORANGE)
    return icon.reduce(OVERSAMPLING)
