"""What the user sets: widgets, the brush, a lattice, a sweep."""
