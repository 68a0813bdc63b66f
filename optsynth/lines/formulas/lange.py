"""Interdigitated (Lange) fingers as an equivalent pair of coupled lines.

Ou's reduction, as restated in Fooks and Zakarevicius, section 8.5: only neighbouring fingers couple, and the
bond wires have no inductance.
"""

from optsynth.arrays import Real, namespace
from optsynth.lines.base import Modes, Substrate, Wave
from optsynth.lines.formulas.coupled_microstrip import coupled_microstrip


def lange(width: Real, gap: Real, fingers: Real, substrate: Substrate, f: Real) -> Modes:
    """The modes of an even number of microstrip `fingers`, alternate ones joined. Two is the plain pair."""
    xp = namespace(width, gap, fingers, substrate, f)
    pair = coupled_microstrip(width, gap, substrate, f)
    series, shunt = [gamma * z0 for z0, gamma in pair], [gamma / z0 for z0, gamma in pair]

    def joined(own: int, other: int) -> Wave:
        # Ou's rule holds for C and for 1 / L. The loss tangent stays; half the fingers share the current.
        reactances, susceptances = (series[0] + series[1]).imag, (shunt[0] + shunt[1]).imag
        reactance = series[own].imag / (1 + (fingers - 2) * series[other].imag / reactances)
        admittance = shunt[own] * (1 + (fingers - 2) * shunt[own].imag / susceptances)
        z0 = xp.sqrt((2 / fingers * series[own].real + 1j * reactance) / admittance)
        return Wave(z0, z0 * admittance)

    return Modes(joined(0, 1), joined(1, 0))
