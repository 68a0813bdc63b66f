"""What is reported of an antenna beside its goals: its figures and its pattern, at one frequency."""

from typing import Any, NamedTuple

import numpy as np

from optsynth.elements.antennas.patch import patch_waves
from optsynth.elements.antennas.pattern import CUT_ANGLES, Pattern, modelled_pattern
from optsynth.elements.kinds.patch import drawn_sizes
from optsynth.goals.analysis import Analysis
from optsynth.goals.goal import Goal
from optsynth.goals.measures import values
from optsynth.goals.problem import DesignProblem
from optsynth.network.antenna import lone_antenna
from optsynth.network.netlist import Element, Netlist

PLANES = ("along", "across")
"""The two cuts, by how they lie to the patch's length: for linear polarisation, the E and the H plane."""

_FLOOR = 1e-10  # in power, for the logarithm of a null


class AntennaFigures(NamedTuple):
    """At `f`, with port 1 fed. All is in dB and dBi, and at broadside, but for the last two.

    `efficiency` is the share of the accepted power that goes into space, and not into the copper, the dielectric or
    the surface wave. `cuts` are the realised gain as (plane, wanted or other polarisation, angle).
    """

    f: float
    polarisation: str
    match: float
    gain: float
    directivity: float
    axial_ratio: float
    efficiency: float
    cuts: np.ndarray

    @property
    def beamwidths(self) -> list[float]:
        """In degrees, between the points of half power on each side of the peak, in each plane."""
        return [_beamwidth(wanted) for wanted, _ in self.cuts]

    def to_json(self) -> dict[str, Any]:
        names = ("f", "polarisation", "match", "gain", "directivity", "axial_ratio", "efficiency")
        cuts = {
            plane: {"beamwidth": width, "wanted": wanted.round(2).tolist(), "other": other.round(2).tolist()}
            for plane, width, (wanted, other) in zip(PLANES, self.beamwidths, self.cuts, strict=True)
        }
        plain = {name: getattr(self, name) for name in names}
        return plain | {"ground": "infinite", "angles": CUT_ANGLES.tolist(), **cuts}


def pattern_frequency(problem: DesignProblem, sweep: np.ndarray) -> float:
    """The middle of the narrowest band with a goal on the far field, else of the first goal's, else of the sweep."""
    far = sorted((goal.band for goal in problem.goals if goal.measure.is_far_field), key=np.ptp)
    others = [goal.band for goal in problem.goals if not goal.measure.is_stability]
    return float(np.mean([*far, *others, (sweep[0], sweep[-1])][0]))


def antenna_figures(netlist: Netlist, problem: DesignProblem, sweep: np.ndarray) -> AntennaFigures | None:
    """Of a circuit with one antenna. With a correction they are the fields', at the frequency of its pattern."""
    antenna = lone_antenna(netlist.resolved())
    solved = problem.correction and problem.correction.pattern
    f = solved.f if solved else pattern_frequency(problem, sweep)
    if antenna is None or f <= 0:
        return None
    pattern = solved or _pattern_in_model(antenna, problem, f)
    response = Analysis(netlist, problem).response(np.array([f]))
    assert response.far is not None
    match, gain, axial_ratio = (
        float(values(Goal(name, f, min=1.0), response)[0]) for name in ("S11", "antenna_gain", "axial_ratio")
    )
    both = abs(response.far.wave[0, 0]) ** 2 + abs(response.far.other[0, 0]) ** 2
    radiated = float(both) / max(pattern.directivity, _FLOOR)
    efficiency = radiated / max(1 - 10 ** (match / 10), _FLOOR)
    directivity, cuts = float(_in_db(pattern.directivity)), _in_db(radiated * pattern.cuts)
    return AntennaFigures(f, antenna["polarisation"], match, gain, directivity, axial_ratio, efficiency, cuts)


def _pattern_in_model(antenna: Element, problem: DesignProblem, f: float) -> Pattern:
    assert problem.board is not None
    sizes, polarisation, substrate = drawn_sizes(antenna), antenna["polarisation"], problem.board.substrate
    _, (x,), (y,) = patch_waves(sizes, polarisation, substrate, np.array([f]))
    return modelled_pattern(sizes, polarisation, substrate, f, (x, y))


def _in_db(power: np.ndarray | float) -> np.ndarray:
    return 10 * np.log10(np.maximum(power, _FLOOR))


def _beamwidth(cut: np.ndarray) -> float:
    peak, half_power = int(cut.argmax()), cut.max() - 10 * np.log10(2)

    def to_half_power(outwards: np.ndarray) -> float:
        below = np.flatnonzero(outwards < half_power)
        if not below.size:
            return len(outwards) - 1.0
        inner, outer = outwards[below[0] - 1 : below[0] + 1]
        return float(below[0] - (half_power - outer) / (inner - outer))

    return float(np.diff(CUT_ANGLES)[0] * (to_half_power(cut[peak:]) + to_half_power(cut[peak::-1])))
