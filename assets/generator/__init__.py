"""Draws the built-in sample textures and the app icon. Run `python -m assets.generator` to redraw them."""
