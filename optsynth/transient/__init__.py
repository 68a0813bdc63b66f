"""`pulse`: the response of a design in time."""
