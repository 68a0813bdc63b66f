"""Tells the user when theory, and not the search, is what stands between a design and its goals."""

import math

from optsynth.families.matching.synthesis import bode_fano, equivalent_circuit
from optsynth.families.targets import Band, Brief
from optsynth.network.terminations import Load


def bode_fano_obstacles(brief: Brief) -> list[str]:
    """One line for each reactive port whose limit is known."""
    bands = _merged([goal.band for goal in brief.match_goals])
    if not bands:
        return []
    wanted = min(-(goal.decibels[1] or 0.0) for goal in brief.match_goals)
    lines = []
    for number, port in enumerate(brief.ports, 1):
        model = equivalent_circuit(port, (bands[0][0], bands[-1][1]))
        limit = bode_fano(model, bands) if model else math.inf
        if limit < 3 * wanted:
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


def _merged(bands: list[Band]) -> list[Band]:
    merged: list[Band] = []
    for low, high in sorted(bands):
        if merged and low <= merged[-1][1]:
            merged[-1] = (merged[-1][0], max(high, merged[-1][1]))
        else:
            merged.append((low, high))
    return merged
