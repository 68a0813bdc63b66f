"""The search: `sizing` walks over sizes, `exploring` tries many starts, `finishing` perfects the best."""
