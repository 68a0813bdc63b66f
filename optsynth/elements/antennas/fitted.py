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
    # On the length of the strip between the arms; `inset_step` has the rest of its inductance.
    feed_length: float
    coupling_above: float  # on the capacitance between strip and arms, through the air and through the board
    coupling_below: float
    coupling_magnetic: float
    corner: float  # on the charge of a corner's area
    corner_fringe: float  # the edge that is lost with a corner, over its side
    slit: float  # on an inset's inductance to the second mode
    slit_width: float  # on what its width adds to that
    slit_height: float  # what the field that fringes across it takes from that
    slit_radiation: float  # on what it takes from that mode's far field


PATCH = PatchConstants(
    end=0.7417,
    end_in_air=0.4718,
    end_thick=1.282,
    gain=1.071,
    gain_thick=0.462,
    surface_wave=0.5462,
    mouth=1.059,
    mouth_gap=-0.4516,
    feed_step=0.2402,
    feed_mode=2.076,
    inset=3.506,
    inset_step=13.26,
    inset_mode=-41.45,
    notch=0.4901,
    notch_radiation=1.18,
    feed_length=0.5695,
    coupling_above=1.273,
    coupling_below=0.3717,
    coupling_magnetic=1.359,
    corner=0.8958,
    corner_fringe=0.5128,
    slit=1.594,
    slit_width=0.4531,
    slit_height=1.015,
    slit_radiation=1.124,
)
