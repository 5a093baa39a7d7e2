"""From a photograph to a sample: perspective, bends, light and scale. flattening.py puts them together."""
