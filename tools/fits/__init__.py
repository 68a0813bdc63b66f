"""Fits the constants of `lines/formulas/fitted.py` and `elements/junctions/fitted.py` again."""
