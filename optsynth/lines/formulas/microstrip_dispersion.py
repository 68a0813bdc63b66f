"""Kirschning and Jansen's dispersion of a single microstrip, as restated in scikit-rf.

Stated range: 0.1 <= w/h <= 100 (10 for the impedance), er <= 20 (18), h <= 0.13 (0.1) free-space
wavelengths. The names p1..p4 and r1..r17 are the papers'. Powers are written as exponentials of shared
logarithms, which XLA vectorises. Long chains of them are cut by `whole`: a processor overlaps short loops far better.
"""

from math import log

from optsynth.arrays import Real, namespace, whole
from optsynth.lines.base import Substrate

FOAM_FADE = 12  # our mends for er near 1 go with exp(-12 (er - 1)), which is 6e-6 at er 2


def normalised_frequency(substrate: Substrate, f: Real) -> Real:
    """f h in GHz mm, kept above zero for its logarithm."""
    return f * (1e-6 * substrate.height * substrate.dispersion) + 1e-30


def permittivity_terms(u: Real, er: Real, fn: Real) -> tuple[Real, Real]:
    """The products p1 p2 and p3 p4, which coupled lines share."""
    xp = namespace(u, er, fn)
    p1 = (
        0.27488
        - 0.065683 * xp.exp(-8.7513 * u)
        + (0.6315 + 0.525 * xp.exp(-20 * xp.log(1 + 0.0157 * fn))) * u
    )
    p2 = 0.33622 * (1 - xp.exp(-0.03442 * er))
    onset = 1 - xp.exp(-xp.exp(4.97 * (xp.log(fn) - log(38.7))))
    p4 = 3.751 - 2.751 * xp.exp(-((er / 15.916) ** 8))
    return p1 * p2, (0.0363 * xp.exp(-4.6 * u) * p4) * onset


def air_share(p12: Real, scaled_fn: Real) -> Real:
    """(er - eps_eff(f)) / (er - eps_eff(0)): how much of the field that was in the air is still there."""
    xp = namespace(p12, scaled_fn)
    return 1 / (1 + p12 * xp.exp(1.5763 * whole(xp.log(scaled_fn))))


def narrow_strip_term(u: Real, er: Real, fn: Real, weight: Real = 1.0) -> Real:
    """r9. The even mode of a pair weights er in it."""
    xp = namespace(u, er, fn, weight)
    r4 = 0.016 + xp.exp(4.524 * xp.log(0.0514 * er * weight))
    fn12, contrast = (fn**6) ** 2, (er - 1) ** 6
    board = 5.086 * r4 / (0.3838 + 0.386 * r4) * contrast / (1 + 10 * contrast)
    return (board * xp.exp(-22.2 * xp.exp(1.92 * xp.log(u)))) * (fn12 / (28.843**12 + 1.2992 * fn12))


def impedance_terms(u: Real, er: Real, fn: Real) -> tuple[Real, Real, Real]:
    """r8, r9 and r17, which coupled lines share."""
    xp = namespace(u, er, fn)
    log_u, log_er, log_fn = xp.log(u), xp.log(er), xp.log(fn)
    r3 = 4.766 * xp.exp(-3.228 * xp.exp(0.641 * log_u))
    r7 = 1.206 - 0.3144 * xp.exp(-0.03891 * xp.exp(1.4 * log_er)) * (1 - xp.exp(-0.2671 * u**7))
    r8 = 2.275 - 1.275 * xp.exp(r3 * (-0.004625 / 18.365**2.745 * xp.exp(1.674 * log_er + 2.745 * log_fn)))
    fn6, r9 = fn**6, narrow_strip_term(u, er, fn)
    r10 = 0.00044 * xp.exp(2.136 * log_er) + 0.0184
    r11 = fn6 / (19.47**6 + 0.0962 * fn6)
    r15 = 0.707 / 12.3**1.097 * r10 * xp.exp(1.097 * log_fn)
    r16 = 1 + (0.0503 * er * er * (1 - xp.exp(-((u / 15) ** 6)))) * r11
    fading = xp.exp(-0.026 * xp.exp(1.15656 * log_fn) - r15)
    return whole((r8, r9, r7 * (1 - (1.1241 / (1 + 0.00245 * u * u)) * fading / r16)))


def impedance_ratio(er: Real, eps_static: Real, eps_f: Real, r8: Real, r9: Real, r17: Real) -> Real:
    """Z(f) / Z(0), in the power-current definition."""
    xp = namespace(er, eps_static, eps_f, r8, r9, r17)
    # The published 0.9603 puts a pole at eps_eff = 1.02. This moves it away for foams, and is nil from er 2.
    offset = 0.9603 - 0.1 * xp.exp(FOAM_FADE * (1 - er))
    r13 = 0.9408 * xp.exp(r8 * whole(xp.log(eps_f))) - offset
    r14 = (0.9408 - r9) * xp.exp(r8 * xp.log(eps_static)) - offset
    # These reach zero only far beyond the stated range.
    ratio = whole(xp.maximum(r13, 0.01) / xp.maximum(r14, 0.01))
    return xp.exp(r17 * whole(xp.log(ratio)))
