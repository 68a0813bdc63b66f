"""Small-signal amplifiers around a measured device."""
