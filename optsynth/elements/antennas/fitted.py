"""The constants of the patch's model that are fitted to the planar field solver.

`python -m tools.fits patch` fits them again. Each is a factor on a term of the plain theory, unless it says more.
"""

from typing import NamedTuple


class PatchConstants(NamedTuple):
    end: float  # an edge has end + end_in_air / er + end_thick k h of an open end's charge
    end_in_air: float
    end_thick: float
    gain: float  # the power at broadside goes with gain / (1 + gain_thick k h sqrt(er))
    gain_thick: float
    surface_wave: float  # on that of a small dipole
    mouth: float  # on the fringe that the feed covers
    mouth_gap: float  # and that of a gap's width, which an inset's corners more than make up
    feed_step: float  # on the inductance of a step
    feed_mode: float  # and on what the first even mode adds to it
    inset: float  # an inset adds to it, by its depth, a constant and terms in the step and in that mode
    inset_step: float
    inset_mode: float
    notch: float  # on the width that the arms lack
    notch_radiation: float  # on the share of the area that radiates nothing
    feed_length: (
        float  # on the length of the strip between the arms; `inset_step` has the rest of its inductance
    )
    coupling_above: float  # on the capacitance between strip and arms, through the air and through the board
    coupling_below: float
    coupling_magnetic: float
    corner: float  # on the charge of a corner's area
    corner_fringe: float  # the edge that is lost with a corner, over its side
    slit: float  # on an inset's inductance to the second mode


PATCH = PatchConstants(
    end=0.7501,
    end_in_air=0.542,
    end_thick=1.113,
    gain=1.076,
    gain_thick=0.5288,
    surface_wave=0.5078,
    mouth=1.101,
    mouth_gap=-2.767,
    feed_step=0.3778,
    feed_mode=1.932,
    inset=3.458,
    inset_step=13.26,
    inset_mode=-40.86,
    notch=0.6687,
    notch_radiation=1.15,
    feed_length=0.5575,
    coupling_above=1.299,
    coupling_below=0.3055,
    coupling_magnetic=1.286,
    corner=0.9089,
    corner_fringe=0.4818,
    slit=1.524,
)
