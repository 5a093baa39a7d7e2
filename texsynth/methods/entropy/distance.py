"""Harrison's distance between a place s in the sample and a location t in the output.

    D(s, t) = ε |A(s) − B(t)| + Σ K(u) d(I(s + u), O(t + u))                 equation 2

I is the sample and O the output, d is the Manhattan distance between two colours (equation 1), and the sum runs
over the filled neighbours u. A and B are random. With guide maps J and Q, equation 9 adds Σ L(u) d(J(s + u), Q(t + u)).
"""

import numpy as np

from texsynth.analysis.information import Information, analyse
from texsynth.core.errors import InputError
from texsynth.core.images import Array, Size, describe_size, full_scale, size_of
from texsynth.core.settings import Values
from texsynth.matching.layout import Guide, Layer, prepare_search
from texsynth.matching.pixels import HASH_RANGE, random_hash
from texsynth.matching.planes import comparable_planes, shared_planes
from texsynth.matching.state import Search


def distance_search(
    sample: Array,
    size: Size,
    settings: Values,
    information: Information,
    guide_weights: Array | None,
    usable: Array | None,
) -> Search:
    guide = None
    if guide_weights is not None:
        sample_map, output_map, channels = shared_planes(settings["sample_map"], settings["output_map"])
        layer = Layer(sample_map, channels * full_scale(sample) * settings["guide_strength"], guide_weights)
        guide = Guide(layer, output_map, filled_only=settings["guide_window"] == "filled")
    return prepare_search(
        Layer(*comparable_planes(sample), colour_weights(information)),
        size,
        squared=False,
        exact=settings["search"] == "exact",
        wraps=settings["tileable"],
        usable=usable,
        guide=guide,
        noise=sample_noise(sample, settings),
    )


def colour_weights(information: Information) -> Array:
    """K(u) of equation 8, without the centre: that is the pixel being chosen."""
    weights = information.distance_weights
    weights[len(weights) // 2, len(weights) // 2] = 0
    return weights


def learn_guide_weights(sample: Array, size: Size, settings: Values, usable: Array | None) -> Array | None:
    """L(u) of equation 9: found like K, from what the sample's map tells about the sample."""
    sample_map, output_map = settings["sample_map"], settings["output_map"]
    if sample_map is None and output_map is None:
        return None
    if sample_map is None or output_map is None:
        raise InputError("A guide needs both a sample map and an output map. Give the other one too.")
    if size_of(output_map) != size:
        raise InputError(
            f"The output map is {describe_size(output_map.shape)} pixels, but the output is "
            f"{describe_size(size)}. Make the two the same size."
        )
    return analyse(sample, settings["radius"], predictor=sample_map, usable=usable).distance_weights


def noise_weight(sample: Array, settings: Values, information: Information) -> float:
    """ε. K spans many powers of two from one sample to the next, so ε is set relative to its sum."""
    return settings["randomness"] * float(colour_weights(information).sum()) * full_scale(sample) / 255


def sample_noise(sample: Array, settings: Values) -> Array:
    """A(s)."""
    return np.random.default_rng(settings["seed"]).random(sample.shape[:2], np.float32)


def output_noise(pixel: int, settings: Values) -> float:
    """B(t), for a flat index into the output. The search works it out in the same way."""
    return random_hash(settings["seed"], pixel) / HASH_RANGE
