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
        "x",
        "sample=brick_wall&method=growing&across=window&across_values=13,15,17,19,21&down=sample"
        "&down_values=brick_wall,floor_tiles,text&size=160x128",
    ),
    "garbage": Lesson(
        "When does growth copy, and when does it make garbage?",
        "x",
        "sample=rings&method=growing&across=window&across_values=5,11,21,41&size=160x224",
    ),
    "order": Lesson(
        "Does it matter which pixel comes next?",
        "x",
        "sample=lichen&method=entropy&across=order&across_values=entropy,top-to-bottom,bottom-to-top,random&size=160x224",
    ),
    "tiling": Lesson(
        "Why does tiling look wrong?",
        "x",
        "sample=honeycomb&method=tile&tile=best&across=method&across_values=tile,rsgf&size=384x384",
    ),
    "lattice": Lesson(
        "Why do bricks need a lattice?",
        "x",
        "sample=brick_wall&method=growing&window=15&across=method&across_values=growing,entropy,quilting,rsgf&size=192x288",
    ),
    "blocks": Lesson(
        "What do block size and blending do?",
        "x",
        "sample=roof_tiles&method=rsgf&across=block&across_values=10,20,40,60&down=blend&down_values=0,8&size=192x160",
    ),
    "statistics": Lesson(
        "Are statistics enough, or must we copy?",
        "x",
        "sample=pebbles&method=auto&across=sample&across_values=fur,grass,pebbles,brick_wall&down=method"
        "&down_values=statistics,auto&size=192x160",
    ),
}
