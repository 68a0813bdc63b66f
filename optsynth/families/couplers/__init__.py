"""Directional couplers and hybrids: 1 input, 2 through, 3 coupled, 4 isolated."""
