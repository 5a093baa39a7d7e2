"""Masked matching of one template against every position at once, by OpenCV.

The definition, shared with search.py: the score of a position is the weighted mean, over the template's
known pixels and over channels, of the squared difference from the sample, with values in 0–1.
"""

import cv2
import numpy as np

from texsynth.core.images import Array, full_scale
from texsynth.matching.planes import comparable_planes


def score_map(sample: Array, template_source: Array, weights: Array) -> Array:
    """Scores of every window that lies wholly in the sample, indexed by its top left corner.

    The template is made of the sample's own pixels: `template_source` holds their (row, column), and
    `weights` is 0 where the template is unknown. Scores are good to about 1e-5: show them, but let
    search.py choose between close ones.
    """
    planes, channels = comparable_planes(sample)
    planes /= full_scale(sample)
    planes -= planes.mean(axis=(1, 2), keepdims=True)  # OpenCV expands the square: small values round less
    mask = np.sqrt(weights / weights.sum()).astype(np.float32)  # and it squares the mask
    scores = sum(
        share * cv2.matchTemplate(plane, plane[*np.moveaxis(template_source, 2, 0)], cv2.TM_SQDIFF, mask=mask)
        for plane, share in zip(planes, channels / channels.sum(), strict=True)
    )
    return np.maximum(scores, 0)
