"""What metal thickness adds to the mode capacitances of two strips side by side.

Published corrections widen the strips, which fails once the gap is not many times the thickness. Here each
mode gains a share of what a strip alone gains, and the odd mode also gains the capacitance between the
facing walls. The constants are fitted to the field solver.
"""

from optsynth.arrays import Real, namespace
from optsynth.lines.formulas.fitted import PairWalls


def thick_pair(
    even: Real, odd: Real, alone: Real, gain: Real, aspect: Real, g: Real, remote: Real, fit: PairWalls
) -> tuple[Real, Real]:
    """The even and odd capacitances of thick strips, from those of thin ones.

    `alone` is the capacitance of one thin strip, and `gain` what thickness adds to it. `aspect` is thickness
    over gap, and `g` gap over height. `remote` starts as g^2 and grows as fast as the medium's coupling
    falls, so that the corrections leave no false coupling between distant strips.
    """
    xp = namespace(even, odd, alone, gain, aspect, g, remote)

    def share(mode: Real, power: float, shade: float, reach: float) -> Real:
        return xp.exp(power * xp.log(mode / alone)) * (1 - shade / (1 + reach * g + fit.shade_far * remote))

    # Each wall faces the plane of symmetry, half a gap away, which gives the 2.
    facing = aspect * (2 + fit.corner_weight * xp.log(1 + fit.corner / aspect))
    walls = facing / (1 + fit.fade * g + fit.fade_far * remote)
    return (
        even + gain * share(even, fit.even_power, fit.even_shade, fit.even_reach),
        odd + gain * share(odd, fit.odd_power, fit.odd_shade, fit.odd_reach) + walls,
    )
