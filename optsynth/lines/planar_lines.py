"""The public planar lines: a substrate, the sizes and the frequency give the wave of each mode."""

from optsynth.arrays import RealLike
from optsynth.lines.base import Modes, Substrate, Wave
from optsynth.lines.evaluation import evaluate
from optsynth.lines.formulas import stripline as striplines
from optsynth.lines.formulas.coupled_microstrip import coupled_microstrip as coupled_microstrip_modes
from optsynth.lines.formulas.lange import lange as lange_modes
from optsynth.lines.formulas.microstrip import microstrip as microstrip_wave
from optsynth.lines.planar import MEDIA


def microstrip(substrate: Substrate, width: RealLike, f: RealLike) -> Wave:
    """A strip on a grounded substrate: Hammerstad and Jensen, with Kirschning and Jansen's dispersion."""
    return evaluate(microstrip_wave, substrate=substrate, width=width, f=f)


def stripline(substrate: Substrate, width: RealLike, f: RealLike) -> Wave:
    """A strip midway between two ground planes `substrate.height` apart: Cohn, with Wheeler's thickness."""
    return evaluate(striplines.stripline, substrate=substrate, width=width, f=f)


def cpw(substrate: Substrate, width: RealLike, gap: RealLike, f: RealLike) -> Wave:
    """Coplanar waveguide, with a slot of `gap` on each side and air below the substrate: Ghione and Naldi."""
    return evaluate(MEDIA["cpw"].single, substrate=substrate, width=width, gap=gap, f=f)


def gcpw(substrate: Substrate, width: RealLike, gap: RealLike, f: RealLike) -> Wave:
    """Coplanar waveguide with a ground plane below the substrate."""
    return evaluate(MEDIA["gcpw"].single, substrate=substrate, width=width, gap=gap, f=f)


def coupled_microstrip(substrate: Substrate, width: RealLike, gap: RealLike, f: RealLike) -> Modes:
    """Two microstrips side by side: Kirschning and Jansen. Each mode's impedance is that of one strip."""
    return evaluate(coupled_microstrip_modes, substrate=substrate, width=width, gap=gap, f=f)


def coupled_stripline(substrate: Substrate, width: RealLike, gap: RealLike, f: RealLike) -> Modes:
    """Two striplines side by side: Cohn."""
    return evaluate(striplines.coupled_stripline, substrate=substrate, width=width, gap=gap, f=f)


def broadside_stripline(substrate: Substrate, width: RealLike, gap: RealLike, f: RealLike) -> Modes:
    """Two striplines one above the other, with `gap` between their facing sides: Cohn."""
    return evaluate(striplines.broadside_stripline, substrate=substrate, width=width, gap=gap, f=f)


def lange(substrate: Substrate, width: RealLike, gap: RealLike, f: RealLike, *, fingers: int = 4) -> Modes:
    """An even number of microstrip fingers, alternate ones joined, as Ou's equivalent pair."""
    return evaluate(lange_modes, substrate=substrate, width=width, gap=gap, f=f, fingers=fingers)
