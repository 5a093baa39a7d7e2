"""Runs in the background, shared among visitors."""
