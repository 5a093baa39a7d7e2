"""Ready experiments. Each is a link to the Compare page, with a question and what to look for."""

from dataclasses import dataclass
from urllib.parse import parse_qsl


@dataclass(frozen=True)
class Lesson:
    question: str
    look_for: str
    query: str

    @property
    def link(self) -> dict[str, str]:
        return dict(parse_qsl(self.query))


LESSONS = {
    "window": Lesson(
        "How large must the window be?",
        "The bricks fall into line as the window nears their length, 24 pixels. The text keeps its lines from 13 "
        "on. The grid of tiles still breaks at 21: change the experiment to add 31.",
        "sample=brick_wall&method=growing&across=window&across_values=13,15,17,19,21&down=sample"
        "&down_values=brick_wall,floor_tiles,text&size=160x128",
    ),
    "garbage": Lesson(
        "When does growth copy, and when does it make garbage?",
        "Each starts with a clean patch, copied whole. Past that, a small window lets rings unravel into worms, "
        "and a huge one finds no good match and leaves specks. Open the garbage map.",
        "sample=rings&method=growing&across=window&across_values=5,11,21,41&size=160x224",
    ),
    "order": Lesson(
        "Does it matter which pixel comes next?",
        "Only the order differs. Going down, twigs stretch into stalks. Going up, branches die out. At random, "
        "they never join. Entropy order keeps the most variety, but it leaves specks.",
        "sample=lichen&method=entropy&across=order&across_values=entropy,top-to-bottom,bottom-to-top,random"
        "&size=160x224",
    ),
    "tiling": Lesson(
        "Why does tiling look wrong?",
        "Copies of the whole sample show their edges, and the same dark cells come round again. The best tile has "
        "no edges, but now every cell is alike: see how little variety it keeps.",
        "sample=honeycomb&method=tile&across=tile&across_values=whole,best&size=320x320",
    ),
    "lattice": Lesson(
        "Why do bricks need a lattice?",
        "The same blocks are laid twice. Taken from anywhere, they break the courses. Taken in step with the "
        "lattice, they keep every course straight, and the bricks still vary.",
        "sample=brick_wall&method=rsgf&across=lattice&across_values=none,auto&size=256x256",
    ),
    "blocks": Lesson(
        "What do block size and blending do?",
        "Small blocks cut through the cells and mix their colours, and large ones keep them whole. Blending "
        "hides the square edges, at the price of some ghostly cells.",
        "sample=honeycomb&method=rsgf&across=block&across_values=10,20,50&down=blend&down_values=0,8&size=160x112",
    ),
    "statistics": Lesson(
        "Are statistics enough, or must we copy?",
        "The top row keeps only histograms of colour and detail. That nearly does for fur, but blades, pebbles and "
        "bricks melt away. The bottom row copies, and keeps them.",
        "sample=pebbles&method=auto&across=sample&across_values=fur,grass,pebbles,brick_wall&down=method"
        "&down_values=statistics,auto&size=192x160",
    ),
}
