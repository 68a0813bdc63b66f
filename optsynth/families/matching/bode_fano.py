"""Tells the user when theory, and not the search, is what stands between a design and its goals."""

import math

from optsynth.families.matching.synthesis import bode_fano, equivalent_circuit
from optsynth.families.targets import Band, Targets
from optsynth.network.terminations import Load

NEAR_BOUND = 3.0
"""A bound of more than this many times the return loss asked for is not what stands in the way."""


def explain_bode_fano(targets: Targets) -> list[str]:
    """One line for each reactive port whose limit is known."""
    bands = _merge_bands([goal.band for goal in targets.match_goals])
    if not bands:
        return []
    wanted = min(-(goal.decibels[1] or 0.0) for goal in targets.match_goals)
    lines = []
    for number, port in enumerate(targets.ports, 1):
        model = equivalent_circuit(port, (bands[0][0], bands[-1][1]))
        limit = bode_fano(model, bands) if model else math.inf
        if limit < NEAR_BOUND * wanted:
            basis = " (estimated from an R, L, C fit to its data)" if isinstance(port, Load) else ""
            meaning = (
                f"no lossless network of any size reaches the {wanted:.1f} dB asked for. "
                "Narrow the band or ease the goal"
                if limit < wanted
                else "only a network of very many elements comes near it"
            )
            lines.append(
                f"The Bode-Fano limit of port {number} over this band is {limit:.1f} dB "
                f"of return loss{basis}: {meaning}."
            )
    return lines


def _merge_bands(bands: list[Band]) -> list[Band]:
    merged: list[Band] = []
    for low, high in sorted(bands):
        if merged and low <= merged[-1][1]:
            merged[-1] = (merged[-1][0], max(high, merged[-1][1]))
        else:
            merged.append((low, high))
    return merged
