"""What can be learnt from a sample."""
