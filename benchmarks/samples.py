"""The samples on which the pixel methods are timed."""

import numpy as np
from skimage import data

PHOTOGRAPHS = {
    "coffee 64": data.coffee()[300:364, 520:584],
    "grey grass 64": data.grass()[:64, :64],
    "grey gravel 128": data.gravel()[:128, :128],
    "tissue 128": data.immunohistochemistry()[200:328, 200:328],
    "astronaut 128": data.astronaut()[300:428, 100:228],
}
# The worst case: nothing matches well, so few places can be dropped early.
NOISE = np.random.default_rng(0).integers(0, 256, (128, 128, 3), np.uint8)
SAMPLES = {**PHOTOGRAPHS, "colour noise 128": NOISE}
