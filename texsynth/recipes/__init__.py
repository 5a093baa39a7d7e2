"""What was asked for: which sample, and which method with which settings."""
