"""Circuits as users and families build them, and as JAX functions."""
