"""Attenuators, bias tees and phase shifters."""
