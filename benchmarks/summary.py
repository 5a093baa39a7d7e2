"""How a figure that varies from run to run is reported."""

from collections.abc import Sequence
from statistics import median


def median_and_range(values: Sequence[float], unit: str) -> str:
    return f"median {median(values):.2f}{unit}, from {min(values):.2f} to {max(values):.2f}"
