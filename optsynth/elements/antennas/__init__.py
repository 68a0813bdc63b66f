"""The model of the patch antenna, and the polarisation of what it radiates."""
