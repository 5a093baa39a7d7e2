"""Finding how a flat pattern lies in a photograph.

seeds.py finds the lattice in one small window. tracking.py follows it outwards, with registration.py to measure
and warp.py to fit. levelling.py then turns it upright, and framing.py picks the rectangle to keep.
"""
