"""Shannon's n-grams (1948): pixel growing in one dimension, on letters or words."""

import codecs
import re
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from texsynth.core.errors import InputError
from texsynth.core.settings import Choice, Integer

LONGEST_TEXT = 20_000
N = Integer(
    name="n",
    label="Window (n)",
    effect="Each new letter or word is copied from a place where the same n − 1 came before it. Small windows "
    "scramble the text; large ones copy it.",
    default=4,
    low=1,
    high=8,
    slider_high=8,
)
UNIT = Choice(
    name="unit",
    label="Made of",
    effect="What stands for a pixel.",
    default="letters",
    options={"letters": "Letters", "words": "Words"},
)
STORY = """
The river runs past the mill, and the wheel of the mill turns all day. In the morning the miller opens the door and
looks at the sky. In the evening the miller closes the door and looks at the river. A heron stands in the water and
waits for the rain. The rain falls on the roof, and the roof is made of small red tiles. Each tile is a little like
the next tile, and no tile is quite the same. The wall of the garden is made of stones, and each stone is a little
like the next stone. A cat sits on the wall and looks at the heron. The heron looks at the water, and the water runs
over the stones. When the wind turns, the leaves fall on the path, and the path runs past the garden to the bridge.
The children stand on the bridge and count the leaves in the water. No leaf is quite the same, and all day the river
carries the leaves to the sea. In the winter the snow falls on the garden, and the cat sits by the door and waits for
the morning.
"""
# Letters at random can spell anything. These are in ROT13, so that a student who reads this file doesn't meet them.
_UNFIT_PARTS = codecs.decode(
    "shpx shx fuvg fung phag pbpx qvpx cvff gvg nefr nff nahf nany fyhg fynt juber ovgpu gjng jnax cravf intva cbea "
    "frk encr encvf avtt avtn arteb snt qlxr ergneq anmv uvgyre fcvp xvxr puvax pbba cnxv tbbx ubzb genaa qnza penc "
    "gheq sneg obbo phz frzra ahqr ubeal chff cevpx onfgneq zbeba vqvbg fhpx ohgg cvzc fcnm wvmm pyvg xvyy",
    "rot13",
).split()
_UNFIT_WORDS = codecs.decode("ub ubr ubrf uryy cbb crr jbc tnl qvr sng jgs", "rot13").split()


def continue_text(text: str, n: int, unit: str, seed: int, length: int = 240) -> str:
    """About `length` characters, in which every run of n letters or words also stands in the text.

    Words that it invents are left out if they are unfit for a classroom.
    """
    if len(text) > LONGEST_TEXT:
        raise InputError(f"The text has {len(text):,} characters. Shorten it to {LONGEST_TEXT:,}.")
    words = text.split()
    tokens = [f"{word} " for word in words] if unit == "words" else list(" ".join([*words, ""]))
    if len(tokens) <= n:
        raise InputError(f"The text is too short for a window of {n} {unit}. Give a longer one, or lower n.")
    written = _walk(tokens, n, length, np.random.default_rng(seed))
    known = set(map(_bare, words))
    return " ".join(word for word in written.split() if _bare(word) in known or not is_unfit(word))


def is_unfit(word: str) -> bool:
    return _bare(word) in _UNFIT_WORDS or any(part in _bare(word) for part in _UNFIT_PARTS)


def _bare(word: str) -> str:
    return re.sub(r"\W", "", word.lower())


def _walk(tokens: Sequence[str], n: int, length: int, random: np.random.Generator) -> str:
    """The text is read as a ring, so that every context has something after it."""
    ring, followers = [*tokens, *tokens[: n - 1]], defaultdict(list)
    for at in range(len(tokens)):
        followers[tuple(ring[at : at + n - 1])].append(ring[at + n - 1])
    start = random.choice([at for at in range(len(tokens)) if tokens[at - 1].endswith(" ")])
    written = ring[start : start + n - 1]
    while sum(map(len, written)) < length:
        choices = followers[tuple(written[len(written) - n + 1 :])]
        written.append(choices[random.integers(len(choices))])
    return "".join(written)
