"""The app's own samples and lessons."""
