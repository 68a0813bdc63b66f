"""Matching networks: ladders, stub tuners, stepped transformers and tapers."""
