"""Tree-structured vector quantisation (TSVQ) of the sample's neighbourhoods."""

from typing import NamedTuple

import numpy as np

from texsynth.core.images import Array
from texsynth.methods.shared.neighbourhoods import Scan

LEAF = 32  # a node with more places than this is split
_LLOYD_ROUNDS = 3
_TRAINING_VECTORS = 128  # of a node, from which its centroids are found
_MOST_VALUES = 2_000_000  # of all the vectors together: a large sample is thinned out


class Tree(NamedTuple):
    """By node, the root first. A vector is nearer to the second child if normal · vector > threshold."""

    first_child: Array  # 0 for a leaf; the second child follows the first
    normals: Array
    thresholds: Array
    spans: Array  # the start and the end of a node's part of `places`
    places: Array


def build_tree(scan: Scan, random: np.random.Generator) -> Tree:
    """Split the neighbourhoods in two around two centroids, and split each half again."""
    places = random.permutation(scan.candidates)[: _MOST_VALUES // np.count_nonzero(scan.weights)]
    vectors, scales = _vectors(scan, places)
    order, spans = np.arange(len(places)), [(0, len(places))]
    nodes = []
    for start, end in spans:  # the list grows as nodes are split
        members = order[start:end]
        split = _two_means(vectors[members]) if end - start > LEAF else None
        if split is None:
            nodes.append((0, np.zeros_like(scales), 0.0))
            continue
        normal, threshold, is_second = split
        order[start:end] = np.concatenate([members[~is_second], members[is_second]])
        nodes.append((len(spans), normal * scales, threshold))
        middle = end - int(is_second.sum())
        spans += [(start, middle), (middle, end)]
    first_child, normals, thresholds = map(np.array, zip(*nodes, strict=True))
    return Tree(first_child, normals, thresholds, np.array(spans), places[order])


def _vectors(scan: Scan, places: Array) -> tuple[Array, Array]:
    """Each place's neighbourhood in the order of `gather`, and the scales that stand for the weights in it."""
    down, right, plane = np.nonzero(scan.weights)
    radius, planes = len(scan.weights) // 2, scan.weights.shape[2]
    offsets = ((down - radius) * scan.is_candidate.shape[1] + right - radius) * planes + plane
    scales = np.sqrt(scan.weights[down, right, plane])
    return scan.sample[places[:, None] * planes + offsets] * scales, scales


def _two_means(vectors: Array) -> tuple[Array, float, Array] | None:
    """Lloyd's algorithm: the plane between two centroids, and which vectors lie past it. None if all are alike."""
    training = vectors[:_TRAINING_VECTORS]  # they are in random order
    first, second = vectors[0], training[abs(training - vectors[0]).sum(axis=1).argmax()]
    for remaining in reversed(range(_LLOYD_ROUNDS)):
        normal = second - first
        threshold = float((normal * (first + second)).sum()) / 2
        is_second = np.einsum("ij,j->i", training if remaining else vectors, normal) > threshold
        if is_second.all() or not is_second.any():
            return None
        if remaining:
            first, second = training[~is_second].mean(axis=0), training[is_second].mean(axis=0)
    return normal, threshold, is_second
