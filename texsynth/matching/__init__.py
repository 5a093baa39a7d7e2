"""Masked matching: OpenCV for whole score maps, compiled kernels for the search at each pixel."""
